#include "core/model/validation.h"

#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/geo/sample_spacing.h"

namespace transect {
namespace {

constexpr std::size_t kLargeSurvey = 50'000;

std::vector<int> randomFolds(std::size_t count, int folds, std::uint64_t seed) {
    const std::vector<std::size_t> order = Random(seed).permutation(count);
    std::vector<int> fold_of(count);
    for (std::size_t i = 0; i < count; ++i) fold_of[order[i]] = static_cast<int>(i % folds);
    return fold_of;
}

/// Five folds. A knight's move between blocks of one fold keeps all their neighbours in training.
std::vector<int> blockFolds(std::span<const Point> positions, double block_m) {
    const Point corner = Box::of(positions).min;
    std::vector<int> fold_of;
    for (const Point p : positions)
        fold_of.push_back((floorToInt((p.x - corner.x) / block_m) % 5 +
                           2 * (floorToInt((p.y - corner.y) / block_m) % 5)) %
                          5);
    return fold_of;
}

std::vector<HeldOut> predictFrom(const LearnedModel& model, std::span<const Observation> all,
                                 const std::vector<std::size_t>& training,
                                 std::vector<std::size_t> targets, const Progress& progress) {
    std::erase_if(targets, [&](std::size_t i) {
        return all[i].limit != Limit::None || !model.usesSampleAt(all[i].position);
    });
    if (training.empty() || targets.empty()) return {};
    LearnedModel quick = model;
    quick.exact = false;
    // They have seen the held-out samples.
    quick.kept_signs.reset();
    const auto [modelled, prediction] = Posterior(quick, pick(all, training), progress)
                                            .marginals(Inputs::of(pick(all, targets)), progress);
    std::vector<HeldOut> points;
    for (std::size_t k = 0; k < targets.size(); ++k) {
        Observation target = all[targets[k]];
        target.value -= model.level.at(target.time_s);
        const double deviation = std::sqrt(modelled.variance[k] + model.errorVarOf(target));
        const double z_score =
            (model.transform.forward(target.value) - modelled.mean[k]) / deviation;
        const double width = deviation / model.transform.slopeAt(target.value);
        const double predicted = model.transform.nearestTo(target.value, prediction.mean[k]);
        points.push_back(
            {targets[k], target.value, predicted, z_score, square(z_score) / 2 + std::log(width)});
    }
    return points;
}

/// About `most` of the targets, in small clumps spread over the survey, which few tiles hold.
std::vector<std::size_t> clumpsOf(const std::vector<std::size_t>& targets,
                                  std::span<const Observation> all, std::size_t most) {
    constexpr std::size_t kClump = 25;
    const auto clumps = compactGroups(positionsOf(pick(all, targets)), kClump);
    std::vector<std::size_t> kept;
    for (std::size_t i = 0; i < clumps.size(); i += clumps.size() * kClump / most + 1) {
        for (const std::size_t member : clumps[i]) kept.push_back(targets[member]);
    }
    return kept;
}

std::vector<HeldOut> predictFolds(const LearnedModel& model, std::span<const Observation> all,
                                  const std::vector<int>& fold_of, int folds,
                                  std::size_t most_per_fold, std::string_view stage,
                                  const Progress& progress) {
    std::vector<HeldOut> points;
    for (int fold = 0; fold < folds; ++fold) {
        std::vector<std::size_t> training;
        std::vector<std::size_t> targets;
        for (std::size_t i = 0; i < all.size(); ++i)
            (fold_of[i] == fold ? targets : training).push_back(i);
        if (targets.size() > most_per_fold) targets = clumpsOf(targets, all, most_per_fold);
        progress.report(stage, real(fold) / folds);
        const auto predicted =
            predictFrom(model, all, training, targets, progress.pinned(stage, real(fold) / folds));
        points.insert(points.end(), predicted.begin(), predicted.end());
    }
    std::ranges::sort(points, {}, &HeldOut::sample);
    return points;
}

/// On a share of the survey, in blocks of `block_m`, or at random if that is 0.
std::vector<TrialScore> tryModels(const std::vector<LearnedModel>& models,
                                  std::span<const Observation> observations, double block_m,
                                  const Progress& progress) {
    // Readings close together say the same about the gaps, so a part of them will do.
    constexpr std::size_t kMost = 20'000;
    constexpr std::size_t kFew = 1500;
    constexpr int kFolds = 5;
    const std::size_t count = observations.size();
    std::vector<std::size_t> order = Random(1).permutation(count);
    order.resize(std::min(kMost, count > 2 * kFew ? count / 2 : std::min(count, kFew)));
    const Observations some = pick(observations, order);
    const bool in_blocks = block_m > 0;
    const std::vector<int> fold_of =
        in_blocks ? blockFolds(positionsOf(some), block_m) : randomFolds(some.size(), kFolds, 1);
    const int folds_tried = some.size() > kFew ? 2 : in_blocks ? 3 : kFolds;
    std::vector<TrialScore> scores(models.size());
    parallelFor(models.size(), [&](std::size_t i) {
        for (const HeldOut& point : predictFolds(models[i], some, fold_of, folds_tried, kFew,
                                                 "Choosing the model", progress)) {
            scores[i].squared_error += square(point.measured - point.predicted);
            scores[i].log_loss += point.log_loss;
        }
    });
    return scores;
}

}  // namespace

double heldOutBlockM(std::span<const Observation> observations) {
    const std::vector<Point> positions = positionsOf(observations);
    const SampleSpacing spacing = spacingOf(positions);
    // Five folds need five blocks.
    if (spacing.is_on_tracks) return std::min(spacing.gap_m, Box::of(positions).longerSide() / 5);
    // Repeated readings at one position flatter as a track does.
    constexpr std::size_t kLeastForBlocks = 30;
    return spacing.repeats && positions.size() >= kLeastForBlocks ? spacing.step_m : 0;
}

std::string CrossValidation::method() const {
    if (block_m > 0) return fmt::format("blocks of {} held out", formatDistance(block_m));
    return folds >= std::ssize(points) ? "each sample held out" : "samples held out at random";
}

CrossValidation crossValidate(const LearnedModel& model, std::span<const Observation> observations,
                              std::uint64_t seed, const Progress& progress) {
    const std::size_t count = observations.size();
    CrossValidation result{.block_m = heldOutBlockM(observations)};
    std::vector<int> fold_of;
    if (result.block_m > 0) {
        result.folds = 5;
        fold_of = blockFolds(positionsOf(observations), result.block_m);
    } else {
        result.folds = count <= 100 ? static_cast<int>(count) : 10;
        fold_of = randomFolds(count, result.folds, seed);
    }
    const bool large = count > kLargeSurvey;
    result.points = predictFolds(model, observations, fold_of, large ? 1 : result.folds,
                                 large ? 10'000 : count, "Cross-validating", progress);
    if (result.points.empty()) return result;

    double squares = 0;
    double inside = 0;
    std::vector<double> measured;
    for (const HeldOut& point : result.points) {
        squares += square(point.measured - point.predicted);
        inside += std::abs(point.z_score) <= kDeviationsFor95 ? 1 : 0;
        measured.push_back(model.transform.nearestTo(model.transform.back(0), point.measured));
    }
    result.rmse = std::sqrt(squares / real(result.points.size()));
    result.coverage95 = inside / real(result.points.size());
    const double variance = spreadOf(measured).variance;
    if (variance > 0) result.explained = 1 - square(result.rmse) / variance;
    return result;
}

std::vector<double> gapErrors(std::span<const WeightedPrior> priors,
                              std::span<const Observation> observations, const Progress& progress) {
    const double block_m = heldOutBlockM(observations);
    if (block_m == 0) return {};
    std::vector<LearnedModel> models;
    for (const WeightedPrior& prior : priors) models.push_back({{prior}});
    std::vector<double> errors;
    for (const TrialScore& score : tryModels(models, observations, block_m, progress))
        errors.push_back(score.squared_error);
    return errors;
}

std::vector<TrialScore> compareModels(const std::vector<LearnedModel>& models,
                                      std::span<const Observation> observations,
                                      const Progress& progress) {
    return tryModels(models, observations, heldOutBlockM(observations), progress);
}

std::vector<std::size_t> findOutliers(const LearnedModel& model,
                                      std::span<const Observation> observations,
                                      const Progress& progress) {
    constexpr double kDeviations = 5;
    constexpr std::string_view kStage = "Looking for outliers";
    const std::size_t count = observations.size();
    if (count < 10) return {};
    // Interleaved folds leave each sample its neighbours in the log.
    const int folds = count > kLargeSurvey ? 2 : 5;
    std::vector<int> fold_of(count);
    for (std::size_t i = 0; i < count; ++i) fold_of[i] = static_cast<int>(i % folds);
    const std::vector<HeldOut> points =
        predictFolds(model, observations, fold_of, folds, count, kStage, progress);

    // Spikes inflate the learned noise, so the limit may tighten to the typical error, within
    // reason.
    std::vector<double> sizes;
    for (const HeldOut& point : points) sizes.push_back(std::abs(point.z_score));
    const double limit = kDeviations * std::max(0.7, kDeviationPerMedian * median(sizes));
    std::vector<std::size_t> trusted;
    std::vector<std::size_t> suspects;
    for (const HeldOut& point : points)
        (std::abs(point.z_score) > limit ? suspects : trusted).push_back(point.sample);

    // A spike makes its neighbours look wrong too. They are cleared once it is left out.
    std::vector<std::size_t> outliers;
    for (const HeldOut& point :
         predictFrom(model, observations, trusted, suspects, progress.pinned(kStage, 1))) {
        if (std::abs(point.z_score) > limit) outliers.push_back(point.sample);
    }
    return outliers;
}

}  // namespace transect
