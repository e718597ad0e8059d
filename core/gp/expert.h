#pragma once

#include "core/gp/model.h"

namespace transect {

/// The likeliest squared-exponential prior for a few samples, searched for from `start`. The noise
/// stays near `sensor_var`, and the length scale within what samples spread over `extent_m` can
/// show.
Prior fitExpert(const Prior& start, double sensor_var, double extent_m,
                std::span<const Observation> observations);

/// At most `most` observations, made by merging those that are close together.
Observations condensed(std::span<const Observation> observations, std::size_t most);

}  // namespace transect
