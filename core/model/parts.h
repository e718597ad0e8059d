#pragma once

#include "core/model/learning.h"

namespace transect {

/// Learns each prior again as a sum: fine detail, a broad shape, and on tracks their own error. A
/// part that the samples do not ask for is left out.
PriorMixture withParts(PriorMixture priors, std::span<const Observation> observations,
                       const ModelSpec& options, const Progress& progress = {});

}  // namespace transect
