#pragma once

#include <optional>

#include "core/gp/neighbour_check.h"
#include "core/model/learning.h"

namespace transect {

/// How a prior's variance is scaled at a place, by what the samples around it show. One sign is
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

/// All that a RoughnessField is made of.
struct RoughnessSigns {
    RoughnessRule rule;
    std::vector<Point> positions;
    std::vector<NeighbourCheck> checks;
};

struct RoughnessField {
    /// The logarithm of the factor. It fades to 0 far from the samples.
    std::function<double(Point)> at;
    /// Its mean over the survey.
    double typical = 0;
    /// Its value where the field is calmest.
    double calmest = 0;
};

/// What samples show, with the rule's level set for them.
RoughnessSigns signsOfRoughness(const RoughnessRule& rule, const WeightedPrior& member,
                                std::span<const Observation> observations, std::size_t blur = 1);

/// With a `blur` above 1, the contrast is averaged over that many times as many samples.
RoughnessField roughnessOf(const RoughnessSigns& signs, std::size_t blur = 1);

}  // namespace transect
