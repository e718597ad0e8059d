#include "core/model/learned_model.h"

#include "core/base/parallel.h"
#include "core/model/fit.h"
#include "core/model/limits.h"

namespace transect {
namespace {

/// A model whose predictions go through one more step.
class FinishedModel final : public Model {
public:
    using Finish = std::function<Prediction(Prediction, std::span<const Point>)>;

    FinishedModel(ModelPtr inner, Finish finish)
        : inner_(std::move(inner)), finish_(std::move(finish)) {}

private:
    Prediction predictAt(std::span<const Point> points, const Progress& progress) const override {
        return finish_(inner_->predict(points, progress), points);
    }

    ModelPtr inner_;
    Finish finish_;
};

}  // namespace

ModelPtr LearnedModel::fit(std::span<const Observation> observations,
                           const Progress& progress) const {
    const bool is_as_read = !transform.isLog() && !setting().shore && !hasLimits(observations);
    const ModelPtr inner = is_as_read ? fitModelled(observations, progress)
                                      : fitModelled(modelled(observations), progress);
    return std::make_shared<FinishedModel>(
        inner, [model = *this](Prediction prediction, std::span<const Point> /*points*/) {
            return model.inOwnUnit(std::move(prediction));
        });
}

Observations LearnedModel::modelled(std::span<const Observation> observations) const {
    Observations result;
    result.reserve(observations.size());
    for (const Observation& observation : observations) {
        if (!usesSampleAt(observation.position)) continue;
        result.push_back(observation);
        result.back().value = transform.forward(observation.value);
    }
    return withLimitsFilled(priors.front(), std::move(result));
}

ModelPtr LearnedModel::fitModelled(std::span<const Observation> modelled,
                                   const Progress& progress) const {
    ModelPtr posterior = fitModel(priors, modelled, exact, progress);
    if (!variance_rule || modelled.empty()) return posterior;
    const RoughnessField roughness = roughnessOf(*variance_rule, priors.front(), modelled);
    const auto scale = [roughness, noise_var = noiseVar()](Prediction prediction,
                                                           std::span<const Point> points) {
        // A sensor is no noisier on rough ground. What the prior takes for noise there, beyond that
        // of the calmest ground, is detail of the field that the map has missed.
        const double sensor_share = std::exp(roughness.calmest);
        parallelFor(points.size(), [&](std::size_t i) {
            const double factor = std::exp(roughness.at(points[i]));
            const double missed = std::max(0.0, factor - sensor_share) * noise_var;
            prediction.variance[i] = factor * prediction.variance[i] + missed;
        });
        return prediction;
    };
    return std::make_shared<FinishedModel>(posterior, scale);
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

bool LearnedModel::usesSampleAt(Point p) const {
    if (isOnLand(p)) return false;
    return outline_error_m == 0 || setting().shore->plainDistanceM(p) >= outline_error_m;
}

double LearnedModel::noiseVar() const {
    double noise_var = 0;
    for (const WeightedPrior& member : priors)
        noise_var += member.weight * member.prior.safeNoiseVar();
    return noise_var;
}

bool LearnedModel::isLocal() const {
    return setting().roughness || (variance_rule && variance_rule->isLocal());
}

Prior LearnedModel::typicalPrior(std::span<const Observation> observations) const {
    Prior prior = priors.front().prior;
    if (!transform.isLog()) return prior;
    const double slope = transform.slopeAt(spreadOf(observations).mean);
    prior.kernel.signal_var /= square(slope);
    prior.noise_var /= square(slope);
    prior.mean = transform.back(prior.mean);
    return prior;
}

}  // namespace transect
