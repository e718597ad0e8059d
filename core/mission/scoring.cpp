#include "core/mission/scoring.h"

#include "core/mission/algorithm.h"
#include "core/model/fit.h"

namespace transect {

double rootMeanSquareError(std::span<const double> estimate, std::span<const double> truth) {
    std::vector<double> squares(estimate.size());
    for (std::size_t i = 0; i < estimate.size(); ++i) squares[i] = square(estimate[i] - truth[i]);
    return std::sqrt(spreadOf(squares).mean);
}

double scoreSamples(const World& world, const Snapshot& snapshot, const Progress& progress) {
    if (!snapshot.truth || snapshot.samples.empty()) return kNoValue;
    std::vector<Sample> samples = snapshot.correctedSamples();
    if (snapshot.truth->changes()) {
        const double oldest_s = 0.75 * samples.back().time_s;
        std::erase_if(samples, [&](const Sample& sample) { return sample.time_s < oldest_s; });
    }
    const Observations observations = observationsOf(samples);
    std::vector<double> estimate(world.points.size(), spreadOf(observations).mean);
    if (Box::of(positionsOf(observations)).diagonal() > 1e-3) {
        Warnings unused;
        const PriorMixture priors = learnPriors(observations, {}, unused, progress);
        estimate =
            fitModel(priors, observations, false, progress)->predict(world.points, progress).mean;
    }
    return rootMeanSquareError(estimate, snapshot.truth->at(world.points, snapshot.time_s));
}

}  // namespace transect
