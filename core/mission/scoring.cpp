#include "core/mission/scoring.h"

#include "core/geo/point_index.h"
#include "core/mission/algorithm.h"
#include "core/mission/position_error.h"
#include "core/model/cleaning/cleaning.h"
#include "core/model/goals/goal.h"
#include "core/model/nowcast.h"

namespace transect {
namespace {

Observations soundSamplesOf(const World& world, const Snapshot& snapshot) {
    std::vector<RawSample> readings;
    for (const Sample& sample : snapshot.correctedSamples())
        readings.push_back({sample.position, sample.value, sample.time_s, sample.robot});
    const Setup& setup = world.setup;
    Observations sound = verdictsFor(setup.survey_model, readings, setup.surroundings.is_depth)
                             .observationsAmong(readings);
    notePositionErrors(sound, setup, snapshot.time_s);
    return sound;
}

MapState stateOf(const Prediction& prediction, const World& world, double time_s) {
    return {time_s, world.raster(prediction.mean), world.raster(prediction.variance)};
}

/// Each moment's map has only the samples before it, but the model that all of them gave.
std::vector<Point> rmseOverTime(LearnedModel learned, const World& world, const Snapshot& snapshot,
                                const Progress& progress) {
    constexpr double kPoints = 600;
    // The error of a still field's map falls smoothly.
    const int moments = snapshot.truth->changes() ? 16 : 8;
    // These only scale the variance, and take long.
    learned.variance_rule.reset();
    learned.kept_signs.reset();
    const std::vector<Point> points = world.setup.reachable.spreadPoints(kPoints);
    Observations samples = soundSamplesOf(world, snapshot);
    std::ranges::stable_sort(samples, {}, &Observation::time_s);
    std::vector<Point> errors;
    for (int moment = 0; moment < moments; ++moment) {
        const double time_s = snapshot.time_s * (moment + 0.5) / moments;
        const std::span so_far(samples.begin(),
                               std::ranges::upper_bound(samples, time_s, {}, &Observation::time_s));
        if (learned.used(so_far).empty()) continue;
        const Progress scoring = progress.pinned("Scoring the mission", real(moment) / moments);
        const Prediction map = nowcastOf(learned, so_far, time_s, scoring).predict(points, scoring);
        errors.push_back(
            {time_s, rootMeanSquareError(map.mean, snapshot.truth->at(points, time_s))});
    }
    return errors;
}

Readout readoutOf(const ScoreKind& kind, double value) {
    return {kind.key, kind.title, kind.title, value};
}

double coverageOf(const Prediction& map, std::span<const double> truth) {
    double inside = 0;
    for (std::size_t i = 0; i < truth.size(); ++i)
        inside += truth[i] >= map.lowAt(i) && truth[i] <= map.highAt(i) ? 1 : 0;
    return inside / real(truth.size());
}

/// The mean of −log p, where p is the normal density with the map's mean and variance.
double logLossOf(const Prediction& map, std::span<const double> truth) {
    // Of the field's variance. One cell that is called certain must not make the mean infinite.
    constexpr double kLeastShare = 1e-8;
    const double least_var = kLeastShare * spreadOf(truth).variance;
    std::vector<double> losses;
    for (std::size_t i = 0; i < truth.size(); ++i) {
        const double variance = std::max(map.variance[i], least_var);
        const double miss = truth[i] - map.mean[i];
        losses.push_back((std::log(2 * kPi * variance) + square(miss) / variance) / 2);
    }
    return spreadOf(losses).mean;
}

double wrongSideOf(std::span<const double> estimate, std::span<const double> truth, double level) {
    double wrong = 0;
    for (std::size_t i = 0; i < truth.size(); ++i)
        wrong += (estimate[i] > level) != (truth[i] > level) ? 1 : 0;
    return wrong / real(truth.size());
}

/// Over the places that are above the level, in truth or in the map. 0 if there are none.
double rmseAbove(std::span<const double> estimate, std::span<const double> truth, double level) {
    std::vector<std::size_t> above;
    for (std::size_t i = 0; i < truth.size(); ++i) {
        if (std::max(estimate[i], truth[i]) > level) above.push_back(i);
    }
    return above.empty() ? 0 : rootMeanSquareError(pick(estimate, above), pick(truth, above));
}

/// To the nearest of the true field's highest places, of which a plateau has many.
double peakErrorM(std::span<const double> estimate, std::span<const double> truth,
                  std::span<const Point> points) {
    const Point named = points[std::ranges::max_element(estimate) - estimate.begin()];
    const double highest = std::ranges::max(truth);
    double error_m = kInfinity;
    for (std::size_t i = 0; i < truth.size(); ++i) {
        if (truth[i] == highest) error_m = std::min(error_m, distance(named, points[i]));
    }
    return error_m;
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
    const Prediction prediction = now.predict(world.points, progress);
    return {stateOf(prediction, world, snapshot.time_s),
            std::make_shared<const LearnedModel>(mapper.learned()), prediction};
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

std::optional<ScoreKind> mainScoreOf(const GoalSpec& spec) {
    const Goal& goal = goalNamed(spec.name);
    if (goal.is_lasting) return kMeanRmse;
    if (goal.seeks_peak) return kPeakError;
    if (!goal.needs_level) return std::nullopt;
    return goal.name == aboveGoal().name ? kAboveRmse : kWrongSide;
}

std::vector<Readout> goalScoresOf(const MapState& map, const World& world,
                                  const Snapshot& snapshot) {
    const GoalSpec& goal = world.setup.goal;
    const bool seeks_peak = goalNamed(goal.name).seeks_peak;
    if (!snapshot.truth || map.mean.values.empty() || !(goal.level || seeks_peak)) return {};
    const std::vector<double> estimate = pick(map.mean.values, world.cells);
    const std::vector<double> truth = snapshot.truth->at(world.points, snapshot.time_s);
    std::vector<Readout> scores;
    if (seeks_peak)
        scores.push_back(readoutOf(kPeakError, peakErrorM(estimate, truth, world.points)));
    if (!goal.level) return scores;
    scores.push_back(readoutOf(kWrongSide, wrongSideOf(estimate, truth, *goal.level)));
    scores.push_back(readoutOf(kAboveRmse, rmseAbove(estimate, truth, *goal.level)));
    return scores;
}

void Score::addTo(Metrics& metrics) const {
    metrics.rmse = rmse;
    for (const Readout& readout : readouts) {
        std::erase_if(metrics.readouts, [&](const Readout& own) { return own.key == readout.key; });
        metrics.readouts.push_back(readout);
    }
}

double scoreAmong(std::span<const Readout> readouts, const ScoreKind& kind) {
    const auto found = std::ranges::find(readouts, kind.key, &Readout::key);
    return found == readouts.end() ? kNoValue : found->value;
}

Snapshot Score::addedTo(Snapshot end) const {
    std::vector<Metrics> metrics(end.metrics.begin(), end.metrics.end());
    addTo(metrics.back());
    end.metrics = LogView(std::move(metrics));
    return end;
}

Score scoreSamples(const World& world, const Snapshot& snapshot, const Progress& progress) {
    if (!snapshot.truth) return {};
    const BestMap best = bestMap(world, snapshot, progress);
    Score score{rmseOf(best.map, world, snapshot), goalScoresOf(best.map, world, snapshot),
                best.learned};
    if (!best.learned) return score;
    const std::vector<double> truth = snapshot.truth->at(world.points, snapshot.time_s);
    score.readouts.push_back(readoutOf(kCoverage, coverageOf(best.prediction, truth)));
    score.readouts.push_back(readoutOf(kLogLoss, logLossOf(best.prediction, truth)));
    score.rmse_over_time = rmseOverTime(*best.learned, world, snapshot, progress);
    std::vector<double> errors;
    for (const Point moment : score.rmse_over_time) errors.push_back(moment.y);
    score.readouts.push_back(readoutOf(kMeanRmse, spreadOf(errors).mean));
    return score;
}

}  // namespace transect
