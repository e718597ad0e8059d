#pragma once

#include "core/model/roughness.h"
#include "core/model/transform.h"

namespace transect {

/// All that has been learned of a field. With samples, it gives a map.
struct LearnedModel {
    /// Of the transformed values. The likeliest is first.
    PriorMixture priors;
    Transform transform;
    std::optional<RoughnessRule> variance_rule;
    /// The map stays between these, so that a depth or a concentration keeps its sign.
    double lowest = -kInfinity;
    double highest = kInfinity;
    /// Never switch to the tiled method.
    bool exact = false;
    /// How far off the outline is known to be. A sample nearer the shore may lie anywhere on the
    /// bank.
    double outline_error_m = 0;

    /// The map of these samples, in their own unit.
    ModelPtr fit(std::span<const Observation> observations, const Progress& progress = {}) const;

    // The three steps of that, for those who need the transformed values.

    /// Transformed, with limits filled in, and without those on land or too near it.
    Observations modelled(std::span<const Observation> observations) const;
    ModelPtr fitModelled(std::span<const Observation> modelled, const Progress& progress) const;
    Prediction inOwnUnit(Prediction modelled) const;

    const Setting& setting() const { return priors.front().setting; }
    /// Of the transformed values.
    double noiseVar() const;
    /// Whether the amplitude, the length scale or the variance differs from place to place.
    bool isLocal() const;
    bool isOnLand(Point p) const { return setting().shore && setting().shore->isOnLand(p); }
    bool usesSampleAt(Point p) const;
    /// The likeliest prior, in the samples' own unit. Where it varies, it has typical values.
    Prior typicalPrior(std::span<const Observation> observations) const;
};

}  // namespace transect
