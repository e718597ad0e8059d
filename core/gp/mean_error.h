#pragma once

#include "core/gp/setting.h"

namespace transect {

/// The deviation of the mean of a map's errors at some points. Each point has its own deviation,
/// and the errors go together as those of the Gaussian process on these samples do. It takes time
/// in the cube of the number of samples, and measures in straight lines.
double deviationOfMeanError(const Prior& prior, const Setting& setting,
                            std::span<const Point> samples, std::span<const Point> points,
                            std::span<const double> deviations);

}  // namespace transect
