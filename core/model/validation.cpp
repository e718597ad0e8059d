#include "core/model/validation.h"

#include <numeric>

#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "core/geo/region_ops.h"
#include "core/model/fit.h"

namespace transect {
namespace {

constexpr std::size_t kLargeSurvey = 50'000;

/// The width of the gaps between tracks, or 0 if the samples are not on tracks.
double trackGap(std::vector<Point> positions, const Region& area) {
    const double extent = Box::of(positions).longerSide();
    const std::size_t count = positions.size();
    std::ranges::sort(positions, {}, [](Point p) { return std::pair(p.x, p.y); });
    positions.erase(std::unique(positions.begin(), positions.end()), positions.end());
    if (count < 30 || positions.size() < 10) return 0;
    const PointIndex index(positions);
    std::vector<double> steps;
    for (std::size_t i = 0; i < positions.size(); i += positions.size() / 2000 + 1) {
        steps.push_back(distance(positions[i], positions[index.nearest(positions[i], 2).back()]));
    }
    const double step = median(steps);

    Region covered = convexHull(positions);
    if (covered.area() < 1e-3 * square(extent)) return std::max(extent / 20, 2 * step);
    if (!area.empty()) covered = intersection(covered, area);
    std::vector<double> gaps;
    for (const Point p : covered.spreadPoints(2000)) gaps.push_back(index.distanceToNearest(p));
    const double gap = median(gaps);
    // Between parallel lanes, the median distance to a lane is a quarter of their spacing.
    if (gap > 1.2 * step) return std::min(4 * gap, extent / 5);
    // Repeated readings at one position flatter as a track does.
    return 2 * positions.size() < count ? step : 0;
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

std::vector<HeldOut> predictFrom(const PriorMixture& mixture, std::span<const Observation> all,
                                 const std::vector<std::size_t>& training,
                                 const std::vector<std::size_t>& targets,
                                 const Progress& progress) {
    if (training.empty()) return {};
    double noise_var = 0;
    for (const auto& [prior, weight] : mixture) noise_var += weight * prior.safeNoiseVar();
    const Prediction prediction = fitModel(mixture, pick(all, training), false, progress)
                                      ->predict(positionsOf(pick(all, targets)), progress);
    std::vector<HeldOut> points;
    for (std::size_t k = 0; k < targets.size(); ++k) {
        const Observation& target = all[targets[k]];
        points.push_back({targets[k], target.value, prediction.mean[k],
                          std::sqrt(prediction.variance[k] + noise_var / target.count)});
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

std::vector<HeldOut> predictFolds(const PriorMixture& mixture, std::span<const Observation> all,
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
        const auto predicted = predictFrom(mixture, all, training, targets,
                                           progress.pinned(stage, real(fold) / folds));
        points.insert(points.end(), predicted.begin(), predicted.end());
    }
    std::ranges::sort(points, {}, &HeldOut::sample);
    return points;
}

}  // namespace

std::string CrossValidation::method() const {
    if (block_m > 0) return fmt::format("blocks of {} held out", formatDistance(block_m));
    return folds == std::ssize(points) ? "each sample held out" : "samples held out at random";
}

CrossValidation crossValidate(const PriorMixture& mixture,
                              std::span<const Observation> observations, const Region& area,
                              std::uint64_t seed, const Progress& progress) {
    const std::size_t count = observations.size();
    const std::vector<Point> positions = positionsOf(observations);
    CrossValidation result;
    result.block_m = trackGap(positions, area);
    std::vector<int> fold_of(count);
    if (result.block_m > 0) {
        result.folds = 5;
        fold_of = blockFolds(positions, result.block_m);
    } else {
        result.folds = count <= 100 ? static_cast<int>(count) : 10;
        const std::vector<std::size_t> order = Random(seed).permutation(count);
        for (std::size_t i = 0; i < count; ++i)
            fold_of[order[i]] = static_cast<int>(i % result.folds);
    }
    const bool large = count > kLargeSurvey;
    result.points = predictFolds(mixture, observations, fold_of, large ? 1 : result.folds,
                                 large ? 10'000 : count, "Cross-validating", progress);
    if (result.points.empty()) return result;

    double squares = 0;
    double inside = 0;
    for (const HeldOut& point : result.points) {
        squares += square(point.measured - point.predicted);
        inside += std::abs(point.zScore()) <= 1.959964 ? 1 : 0;
    }
    result.rmse = std::sqrt(squares / real(result.points.size()));
    result.coverage95 = inside / real(result.points.size());
    return result;
}

std::vector<double> gapErrors(std::span<const Prior> priors,
                              std::span<const Observation> observations, const Progress& progress) {
    // Readings close together on a track say the same about the gaps, so a part of them will do.
    constexpr std::size_t kMost = 20'000;
    const double block_m =
        trackGap(positionsOf(observations.first(std::min(observations.size(), 10 * kMost))), {});
    if (block_m == 0) return {};
    std::vector<std::size_t> order = Random(1).permutation(observations.size());
    order.resize(std::min(
        kMost, order.size() > 3000 ? order.size() / 2 : std::min<std::size_t>(order.size(), 1500)));
    const Observations some = pick(observations, order);
    const std::vector<int> fold_of = blockFolds(positionsOf(some), block_m);
    std::vector<double> errors(priors.size());
    parallelFor(priors.size(), [&](std::size_t i) {
        for (const HeldOut& point :
             predictFolds({{priors[i]}}, some, fold_of, some.size() > 1500 ? 2 : 3, 1500,
                          "Choosing the kernel", progress))
            errors[i] += square(point.measured - point.predicted);
    });
    return errors;
}

std::vector<std::size_t> findOutliers(const PriorMixture& mixture,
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
        predictFolds(mixture, observations, fold_of, folds, count, kStage, progress);

    // Spikes inflate the learned noise, so the limit may tighten to the typical error, within
    // reason.
    std::vector<double> sizes;
    for (const HeldOut& point : points) sizes.push_back(std::abs(point.zScore()));
    const double limit = kDeviations * std::max(0.7, 1.4826 * median(sizes));
    std::vector<std::size_t> trusted;
    std::vector<std::size_t> suspects;
    for (const HeldOut& point : points)
        (std::abs(point.zScore()) > limit ? suspects : trusted).push_back(point.sample);

    // A spike makes its neighbours look wrong too. They are cleared once it is left out.
    std::vector<std::size_t> outliers;
    for (const HeldOut& point :
         predictFrom(mixture, observations, trusted, suspects, progress.pinned(kStage, 1))) {
        if (std::abs(point.zScore()) > limit) outliers.push_back(point.sample);
    }
    return outliers;
}

}  // namespace transect
