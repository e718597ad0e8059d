#include "core/model/learned_model.h"

#include "core/model/limits.h"
#include "core/model/posterior.h"

namespace transect {

PosteriorPtr LearnedModel::fit(std::span<const Observation> observations,
                               const Progress& progress) const {
    return std::make_shared<const Posterior>(*this, observations, progress);
}

Observations LearnedModel::used(std::span<const Observation> observations) const {
    Observations result;
    result.reserve(observations.size());
    for (const Observation& observation : observations) {
        if (!usesSampleAt(observation.position)) continue;
        result.push_back(observation);
        result.back().position_sd_m = std::max(position_sd_m, observation.position_sd_m);
        result.back().value -= level.at(observation.time_s);
        result.back().count *= noise.weightOf(observation, transform.slopeAt(observation.value));
    }
    return result;
}

Observations LearnedModel::modelled(std::span<const Observation> observations) const {
    Observations result = used(observations);
    for (Observation& observation : result)
        observation.value = transform.forward(observation.value);
    return withLimitsFilled(priors.front(), std::move(result));
}

Prediction LearnedModel::inOwnUnit(Prediction modelled) const {
    Prediction result = transform.back(std::move(modelled));
    if (std::isinf(lowest) && std::isinf(highest)) return result;
    std::vector<double> low;
    std::vector<double> high;
    for (std::size_t i = 0; i < result.mean.size(); ++i) {
        result.mean[i] = std::clamp(result.mean[i], lowest, highest);
        low.push_back(std::clamp(result.lowAt(i), lowest, highest));
        high.push_back(std::clamp(result.highAt(i), lowest, highest));
    }
    result.low = std::move(low);
    result.high = std::move(high);
    return result;
}

std::shared_ptr<const RoughnessSigns> LearnedModel::signsAmong(
    std::span<const Observation> modelled) const {
    if (kept_signs || !variance_rule || modelled.empty()) return kept_signs;
    return std::make_shared<const RoughnessSigns>(
        signsOfRoughness(*variance_rule, priors.front(), modelled));
}

PriorMixture LearnedModel::priorsAmong(std::span<const Observation> modelled) const {
    const std::shared_ptr<const RoughnessSigns> signs = signsAmong(modelled);
    return signs ? withRoughness(priors, *signs, noise.stated_var) : priors;
}

bool LearnedModel::usesSampleAt(Point p) const {
    if (isOnLand(p)) return false;
    return outline_error_m == 0 || setting().shore->plainDistanceM(p) >= outline_error_m;
}

double LearnedModel::noiseVar() const {
    if (richestSum()) return richestSum()->safeNoiseVar();
    double noise_var = 0;
    for (const WeightedPrior& member : priors)
        noise_var += member.weight * member.prior.safeNoiseVar();
    return noise_var;
}

double LearnedModel::errorVarOf(const Observation& reading) const {
    const double weight = reading.count * noise.weightOf(reading, transform.slopeAt(reading.value));
    double variance = noiseVar() / weight;
    if (richestSum()) return variance + richestSum()->trackVar();
    for (const WeightedPrior& member : priors)
        variance += member.weight * member.prior.track.variance;
    return variance;
}

Prior LearnedModel::typicalPrior(std::span<const Observation> observations) const {
    Prior prior = one_part.value_or(priors.front().prior);
    if (transform.isNone()) return prior;
    const double slope = transform.slopeAt(observations.empty() ? transform.back(prior.mean)
                                                                : spreadOf(observations).mean);
    prior.kernel.signal_var /= square(slope);
    prior.noise_var /= square(slope);
    prior.track.variance /= square(slope);
    prior.mean = transform.back(prior.mean);
    return prior;
}

}  // namespace transect
