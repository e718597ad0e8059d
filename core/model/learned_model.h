#pragma once

#include "core/model/explanation.h"
#include "core/model/noise_levels.h"
#include "core/model/roughness.h"
#include "core/model/shared_level.h"
#include "core/model/transform.h"

namespace transect {

class Posterior;

/// All that has been learned of a field. With samples, it gives a map.
struct LearnedModel {
    /// Of the transformed values, before any roughness. The likeliest is first.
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
    NoiseLevels noise;
    /// How far off the position of a sample may be, unless the sample itself says more.
    float position_sd_m = 0;
    /// Where the priors are sums of parts, the likeliest single part. It stands for them wherever
    /// one kernel must.
    std::optional<Prior> one_part;
    /// A saved model has these, so that further samples do not move its rough places.
    std::shared_ptr<const RoughnessSigns> kept_signs;
    /// What made the learning doubtful, which holds wherever the model is used.
    Findings cautions;
    /// Of a field that changes or has layers. It takes the place of the priors in the map.
    std::optional<KernelSum> sum;
    /// It takes their place too, wherever its covariates are known.
    std::optional<Explanation> explanation;
    /// Of the water, which is taken out of soundings.
    SharedLevel level;
    /// Of more readings, a sum solves a summary. A map's time grows with the square of this.
    std::ptrdiff_t most_solved = 1500;

    /// The map of these samples, in their own unit.
    std::shared_ptr<const Posterior> fit(std::span<const Observation> observations,
                                         const Progress& progress = {}) const;

    /// Each with the weight that its noise gives it and less the water's level, and without those
    /// on land or too near it.
    Observations used(std::span<const Observation> observations) const;
    /// The same transformed, and with limits filled in.
    Observations modelled(std::span<const Observation> observations) const;
    double inOwnUnit(double modelled) const {
        return std::clamp(transform.back(modelled), lowest, highest);
    }
    Prediction inOwnUnit(Prediction modelled) const;

    /// Those that are kept, or else those of these samples. Null if the variance is even.
    std::shared_ptr<const RoughnessSigns> signsAmong(std::span<const Observation> modelled) const;
    /// With the roughness that those signs show.
    PriorMixture priorsAmong(std::span<const Observation> modelled) const;

    bool changes() const { return sum && sum->changes(); }
    bool hasDepth() const { return sum && sum->hasDepth(); }
    std::ptrdiff_t mostSolved() const {
        return exact ? std::numeric_limits<std::ptrdiff_t>::max() : most_solved;
    }
    /// Null for a field that varies with place alone.
    const KernelSum* richestSum() const {
        if (explanation) return &explanation->kernel;
        return sum ? &*sum : nullptr;
    }
    const Setting& setting() const { return priors.front().setting; }
    /// Of a typical reading, transformed.
    double noiseVar() const;
    /// Of all that this reading has besides the field, transformed.
    double errorVarOf(const Observation& reading) const;
    /// Whether the amplitude and the length scale differ from place to place.
    bool isLocal() const { return variance_rule && variance_rule->isLocal(); }
    bool isOnLand(Point p) const { return setting().shore && setting().shore->isOnLand(p); }
    bool usesSampleAt(Point p) const;
    /// The likeliest prior, in the samples' own unit. Where it varies, it has typical values.
    Prior typicalPrior(std::span<const Observation> observations) const;
};

}  // namespace transect
