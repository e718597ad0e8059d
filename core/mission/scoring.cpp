#include "core/mission/scoring.h"

#include "core/mission/algorithm.h"
#include "core/model/cleaning/cleaning.h"

namespace transect {

double rootMeanSquareError(std::span<const double> estimate, std::span<const double> truth) {
    std::vector<double> squares(estimate.size());
    for (std::size_t i = 0; i < estimate.size(); ++i) squares[i] = square(estimate[i] - truth[i]);
    return std::sqrt(spreadOf(squares).mean);
}

MapState bestMap(const World& world, const Snapshot& snapshot, const Progress& progress) {
    if (snapshot.samples.empty()) return {snapshot.time_s};
    std::vector<Sample> samples = snapshot.correctedSamples();
    if (snapshot.truth && snapshot.truth->changes()) {
        constexpr double kStaleShare = 0.75;
        const double oldest_s = kStaleShare * samples.back().time_s;
        std::erase_if(samples, [&](const Sample& sample) { return sample.time_s < oldest_s; });
    }
    std::vector<RawSample> readings;
    for (const Sample& sample : samples)
        readings.push_back({sample.position, sample.value, sample.time_s, sample.robot});
    const ModelSpec& spec = world.setup.survey_model;
    const Verdicts verdicts = verdictsFor(spec, readings, world.setup.surroundings.is_depth);
    SurveyMapper mapper(spec, verdicts.observationsAmong(readings), world.setup.surroundings);
    Prediction prediction(world.points.size());
    if (mapper.canLearn()) {
        prediction = mapper.map(progress)->predict(world.points, progress);
    } else {
        std::ranges::fill(prediction.mean, spreadOf(mapper.observations()).mean);
        std::ranges::fill(prediction.variance, kNoValue);
    }
    return {snapshot.time_s, world.raster(prediction.mean), world.raster(prediction.variance)};
}

double rmseOf(const MapState& map, const World& world, const Snapshot& snapshot) {
    if (!snapshot.truth || map.mean.values.empty()) return kNoValue;
    std::vector<double> estimate;
    for (const std::size_t cell : world.cells) estimate.push_back(map.mean.values[cell]);
    return rootMeanSquareError(estimate, snapshot.truth->at(world.points, snapshot.time_s));
}

double scoreSamples(const World& world, const Snapshot& snapshot, const Progress& progress) {
    if (!snapshot.truth) return kNoValue;
    return rmseOf(bestMap(world, snapshot, progress), world, snapshot);
}

}  // namespace transect
