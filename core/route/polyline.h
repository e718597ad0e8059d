#pragma once

#include "core/geo/region.h"

namespace transect {

/// The same line with fewer vertices, moved by at most `tolerance_m` and never out of `water`.
Path straightened(const Path& path, double tolerance_m, const Region& water);

/// The same line with each corner cut in two, unless land is in the way. Repeating it gives a
/// curve.
Path rounded(const Path& path, const Region& water);

/// The same line with vertices added, so that none is further than `step_m` from the next.
Path subdivided(const Path& path, double step_m);

}  // namespace transect
