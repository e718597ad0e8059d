#pragma once

#include "core/model/learning.h"

namespace transect {

bool hasLimits(std::span<const Observation> observations);

/// Replaces each value that is only a limit, as in "<1", by what the prior and the samples around
/// it expect beyond that limit.
Observations withLimitsFilled(const WeightedPrior& member, Observations observations);

}  // namespace transect
