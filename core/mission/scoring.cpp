#include "core/mission/scoring.h"

#include "core/mission/algorithm.h"
#include "core/model/cleaning/cleaning.h"
#include "core/model/nowcast.h"

namespace transect {
namespace {

Observations soundSamplesOf(const World& world, const Snapshot& snapshot) {
    std::vector<RawSample> readings;
    for (const Sample& sample : snapshot.correctedSamples())
        readings.push_back({sample.position, sample.value, sample.time_s, sample.robot});
    const Setup& setup = world.setup;
    return verdictsFor(setup.survey_model, readings, setup.surroundings.is_depth)
        .observationsAmong(readings);
}

MapState stateOf(const Prediction& prediction, const World& world, double time_s) {
    return {time_s, world.raster(prediction.mean), world.raster(prediction.variance)};
}

/// Each moment's map has only the samples before it, but the model that all of them gave.
double meanRmseOf(const LearnedModel& learned, const World& world, const Snapshot& snapshot,
                  const Progress& progress) {
    constexpr int kMoments = 16;
    constexpr double kPoints = 600;
    const std::vector<Point> points = world.setup.area.spreadPoints(kPoints);
    Observations samples = soundSamplesOf(world, snapshot);
    std::ranges::stable_sort(samples, {}, &Observation::time_s);
    std::vector<double> errors;
    for (int moment = 0; moment < kMoments; ++moment) {
        const double time_s = snapshot.time_s * (moment + 0.5) / kMoments;
        const std::span so_far(samples.begin(),
                               std::ranges::upper_bound(samples, time_s, {}, &Observation::time_s));
        if (learned.used(so_far).empty()) continue;
        const Progress scoring = progress.pinned("Scoring the mission", real(moment) / kMoments);
        const Prediction map = nowcastOf(learned, so_far, time_s, scoring).predict(points, scoring);
        errors.push_back(rootMeanSquareError(map.mean, snapshot.truth->at(points, time_s)));
    }
    return spreadOf(errors).mean;
}

}  // namespace

double rootMeanSquareError(std::span<const double> estimate, std::span<const double> truth) {
    std::vector<double> squares(estimate.size());
    for (std::size_t i = 0; i < estimate.size(); ++i) squares[i] = square(estimate[i] - truth[i]);
    return std::sqrt(spreadOf(squares).mean);
}

bool BestMap::changes() const {
    return learned && learned->changes();
}

BestMap bestMap(const World& world, const Snapshot& snapshot, const Progress& progress) {
    if (snapshot.samples.empty()) return {{snapshot.time_s}};
    ModelSpec spec = world.setup.survey_model;
    // A simulation knows that its field is still, which saves the search for a change.
    if (snapshot.truth && !snapshot.truth->changes()) spec.still = true;
    SurveyMapper mapper(spec, soundSamplesOf(world, snapshot), world.setup.surroundings);
    if (!mapper.canLearn()) {
        Prediction flat(world.points.size());
        std::ranges::fill(flat.mean, spreadOf(mapper.observations()).mean);
        std::ranges::fill(flat.variance, kNoValue);
        return {stateOf(flat, world, snapshot.time_s)};
    }
    const ModelPtr map = mapper.map(progress);
    const Posterior now = dynamic_cast<const Posterior&>(*map).at({snapshot.time_s});
    return {stateOf(now.predict(world.points, progress), world, snapshot.time_s),
            std::make_shared<const LearnedModel>(mapper.learned())};
}

MapState bestMapBy(const LearnedModel& learned, const World& world, const Snapshot& snapshot,
                   const Progress& progress) {
    const Posterior now =
        nowcastOf(learned, soundSamplesOf(world, snapshot), snapshot.time_s, progress);
    return stateOf(now.predict(world.points, progress), world, snapshot.time_s);
}

double rmseOf(const MapState& map, const World& world, const Snapshot& snapshot) {
    if (!snapshot.truth || map.mean.values.empty()) return kNoValue;
    std::vector<double> estimate;
    for (const std::size_t cell : world.cells) estimate.push_back(map.mean.values[cell]);
    return rootMeanSquareError(estimate, snapshot.truth->at(world.points, snapshot.time_s));
}

Score scoreSamples(const World& world, const Snapshot& snapshot, const Progress& progress) {
    if (!snapshot.truth) return {};
    const BestMap best = bestMap(world, snapshot, progress);
    Score score{rmseOf(best.map, world, snapshot)};
    if (best.learned && snapshot.truth->changes())
        score.mean_rmse = meanRmseOf(*best.learned, world, snapshot, progress);
    return score;
}

}  // namespace transect
