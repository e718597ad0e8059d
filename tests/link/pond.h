#pragma once

namespace transect::testing {

/// A pond that a very fast boat maps in some ten seconds.
inline constexpr const char* kPond = R"({"format": 1, "name": "Pond", "crs": "EPSG:32631",
  "algorithm": {"name": "informative", "parameters": {"length_scale": 35, "max_basis": 60}},
  "area": {"boundary": [[500000, 6000000], [500130, 6000000], [500130, 6000100], [500000, 6000100]],
           "keep_outs": [[[500055, 6000040], [500075, 6000040], [500065, 6000060]]]},
  "fleet": {"speed_mps": 120, "budget_m": 750, "starts": [[500010, 6000010]]},
  "sensor": {"period_s": 0.02, "noise_sd": 0.05},
  "field": {"name": "Depth", "unit": "m", "base": 12, "shapes": [{"type": "random", "value": 2, "length_scale_m": 35}]}})";

}  // namespace transect::testing
