#pragma once

#include "core/model/learned_model.h"

namespace transect {

/// How much more a still field's map errs at each of some evenly spread points than its variance
/// says, up to a common factor. Its tracks are about `gap_m` apart.
///
/// A model learns its roughness along the tracks, where noise hides how calm a calm place is, and
/// where a front that lies between two tracks does not show. The relief of its mean shows both.
std::vector<double> reliefFactors(std::span<const Point> points, std::span<const double> mean,
                                  const Setting& setting, double gap_m);

/// The same for a field that changes, whose model is alike everywhere. It errs most where the
/// samples within about `window_m` have varied most, from place to place or over time.
std::vector<double> unrestFactors(std::span<const Point> points,
                                  std::span<const Observation> samples, double window_m);

}  // namespace transect
