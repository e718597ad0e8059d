#pragma once

#include "core/model/learning.h"

namespace transect {

/// Learns each prior of a survey on tracks again as a sum: a broad shape, fine detail, and the
/// tracks' own error. With one length scale for all three, that comes out short, and the map falls
/// back to its mean between the tracks. A part that the samples do not ask for is left out.
PriorMixture withParts(PriorMixture priors, std::span<const Observation> observations,
                       const ModelSpec& options, const Progress& progress = {});

}  // namespace transect
