#pragma once

#include "core/geo/finding.h"
#include "core/model/posterior.h"

namespace transect {

/// Learns all that `spec` leaves open: the transform, the bank, the kernel and the local scales.
LearnedModel learnModel(std::span<const Observation> observations, const ModelSpec& spec,
                        const Surroundings& surroundings, Findings& findings,
                        const Progress& progress = {});

}  // namespace transect
