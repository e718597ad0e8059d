#pragma once

#include <optional>

#include "core/gp/neighbour_check.h"
#include "core/model/learning.h"

namespace transect {

/// How a prior's variance differs at a place, by what the samples around it show. One sign is
/// their surprise, or how badly their neighbours predict them, which is steady but blurred. The
/// other is their contrast with those neighbours, which is noisy but finds a cliff between two.
struct RoughnessRule {
    /// The logarithm of the factor where both signs are as the prior expects.
    double level = 0;
    double surprise_power = 0;
    double contrast_power = 0;
    /// Tracks are thinned to this, so that they speak of the gaps between them.
    double apart_m = 0;

    bool isLocal() const { return surprise_power + contrast_power > 0; }
};

/// The rule that best predicts the errors of held-out samples. Nothing if it does no better than
/// chance would, and the prior is best left as it is.
std::optional<RoughnessRule> learnRoughnessRule(const WeightedPrior& member,
                                                std::span<const Observation> observations,
                                                const Progress& progress = {});

/// All that a LocalRoughness is made of.
struct RoughnessSigns {
    RoughnessRule rule;
    std::vector<Point> positions;
    std::vector<NeighbourCheck> checks;
};

RoughnessSigns signsOfRoughness(const RoughnessRule& rule, const WeightedPrior& member,
                                std::span<const Observation> observations);

/// The priors with the roughness that the signs show. The sensor's noise is not taken to be less
/// than `least_noise_var`.
PriorMixture withRoughness(PriorMixture priors, const RoughnessSigns& signs,
                           double least_noise_var);

/// The samples with the weights that the setting's roughness gives them: a reading on rough ground
/// has more of the field's detail in it.
Observations weighedByRoughness(Observations samples, const Setting& setting);

}  // namespace transect
