#include "core/model/shared_level.h"

#include <map>

#include "core/base/parallel.h"
#include "core/geo/point_index.h"
#include "core/geo/sample_spacing.h"
#include "core/gp/sum_columns.h"
#include "core/model/change.h"

namespace transect {
namespace {

/// A time's two knots, and the share of the later.
struct BetweenKnots {
    Index earlier;
    double share;
};

BetweenKnots placeAmong(const std::vector<double>& knots_s, double time_s) {
    const auto later = std::upper_bound(knots_s.begin() + 1, knots_s.end() - 1, time_s);
    return {later - knots_s.begin() - 1, (time_s - later[-1]) / (*later - later[-1])};
}

/// As many readings lie between any two, and each long pause has one at either end.
std::vector<double> knotsFor(std::span<const Observation> readings) {
    constexpr std::size_t kSpans = 40;
    std::vector<double> times_s;
    for (const Observation& reading : readings) times_s.push_back(reading.time_s);
    std::ranges::sort(times_s);
    const double long_pause_s = (times_s.back() - times_s.front()) / kSpans;
    const std::size_t stride = times_s.size() / kSpans + 1;
    std::vector<double> knots_s;
    for (std::size_t i = 0; i < times_s.size(); ++i) {
        const bool ends_run = i + 1 == times_s.size() || times_s[i + 1] - times_s[i] > long_pause_s;
        const bool begins_run = i > 0 && times_s[i] - times_s[i - 1] > long_pause_s;
        const bool is_new = knots_s.empty() || knots_s.back() < times_s[i];
        if (is_new && (i % stride == 0 || ends_run || begins_run)) knots_s.push_back(times_s[i]);
    }
    return knots_s;
}

/// Patches of the bed, each a few passes wide, spread over the survey.
std::vector<Observations> patchesOf(std::span<const Observation> readings) {
    constexpr double kReadingsInGap = 4;
    constexpr std::size_t kPatchSize = 100;
    constexpr std::size_t kMostPatches = 60;
    const SampleSpacing spacing = spacingOf(positionsOf(readings));
    const double apart_m = spacing.is_on_tracks ? spacing.gap_m / kReadingsInGap : 0;
    // Thinned along each track and not by place, which would take out the second pass.
    Observations spaced;
    std::map<int, Point> latest;
    for (const Observation& reading : readings) {
        const auto [before, is_first] = latest.try_emplace(reading.sensor, reading.position);
        if (!is_first && distance(before->second, reading.position) < apart_m) continue;
        before->second = reading.position;
        spaced.push_back(reading);
    }
    const auto groups = compactGroups(positionsOf(spaced), kPatchSize);
    std::vector<Observations> patches;
    for (std::size_t i = 0; i < groups.size(); i += groups.size() / kMostPatches + 1)
        patches.push_back(pick(spaced, groups[i]));
    return patches;
}

/// A patch's readings, and their shares in each knot's height, with the bed's covariance taken out.
struct WhitePatch {
    Vector values;
    Matrix shares;
};

WhitePatch whitened(const Prior& prior, const Observations& patch,
                    const std::vector<double>& knots_s) {
    const Index knots = std::ssize(knots_s);
    Matrix columns = Matrix::Zero(std::ssize(patch), knots + 2);
    for (Index i = 0; i < columns.rows(); ++i) {
        const auto [earlier, share] = placeAmong(knots_s, patch[i].time_s);
        columns(i, earlier) = 1 - share;
        columns(i, earlier + 1) = share;
        columns(i, knots) = patch[i].value;
        columns(i, knots + 1) = 1;
    }
    solveLower(observationFactor(prior, patch), columns);
    // Each patch has a mean depth of its own.
    const Vector constant = columns.col(knots + 1).normalized();
    columns -= constant * (constant.transpose() * columns);
    return {columns.col(knots), columns.leftCols(knots)};
}

/// What all the patches say of the heights, as the terms of their normal equations.
struct Evidence {
    Matrix precision;
    Vector pull;
};

/// A rough patch, or one with false readings, counts for less, by what `heights` leave unexplained.
Evidence evidenceOf(const std::vector<WhitePatch>& patches, const Vector& heights) {
    std::vector<double> scatters;
    for (const WhitePatch& patch : patches)
        scatters.push_back((patch.values - patch.shares * heights).array().square().mean());
    // A patch that happens to be flat must not outvote the others.
    const double least_scatter = std::max(median(scatters) / 2, 1e-30);
    Evidence evidence{Matrix::Zero(heights.size(), heights.size()), Vector::Zero(heights.size())};
    for (std::size_t i = 0; i < patches.size(); ++i) {
        const double weight = 1 / std::max(scatters[i], least_scatter);
        evidence.precision += weight * patches[i].shares.transpose() * patches[i].shares;
        evidence.pull += weight * patches[i].shares.transpose() * patches[i].values;
    }
    return evidence;
}

struct Estimate {
    Vector heights;
    /// The logarithm of how much likelier the readings are than with no change of level.
    double gain = 0;
};

Estimate bestEstimate(const Evidence& evidence, const std::vector<double>& knots_s,
                      double values_deviation) {
    // From a seiche to a reservoir that fills. What is quicker than these is the boat's own doing.
    constexpr std::array kDurationsS{1200.0, 3600.0, 10'800.0, 86'400.0};
    constexpr std::array kSharesOfDeviation{0.01, 0.03, 0.1, 0.3, 1.0, 3.0};
    const Index knots = std::ssize(knots_s);
    SumData at_knots{Matrix::Zero(knots, kFirstCovariate), Vector(knots), Vector::Ones(knots)};
    at_knots.inputs.col(kTime) = Vector::Map(knots_s.data(), knots);
    Estimate best{Vector::Zero(knots)};
    for (const double duration_s : kDurationsS) {
        const KernelSum kernel{{{.family = &matern52(), .duration_s = duration_s}}};
        const Matrix root = soundFactor(readingCovariance(kernel, at_knots), 1);
        const Matrix precision = root.transpose() * evidence.precision * root;
        for (const double share : kSharesOfDeviation) {
            const double deviation = share * values_deviation;
            const Eigen::LLT<Matrix> factor(Matrix::Identity(knots, knots) +
                                            square(deviation) * precision);
            const Vector pull = deviation * root.transpose() * evidence.pull;
            const Vector steps = factor.solve(pull);
            const double gain =
                pull.dot(steps) / 2 - factor.matrixLLT().diagonal().array().log().sum();
            if (gain > best.gain) best = {deviation * root * steps, gain};
        }
    }
    return best;
}

/// The likelihood leans on the bed's shape, but this does not.
bool reconciles(const SharedLevel& level, const std::vector<Revisit>& revisits,
                std::span<const Observation> readings) {
    // The bed's slope between two readings, and their noise, stay in their difference.
    constexpr double kMostShareLeft = 0.9;
    double before = 0;
    double after = 0;
    for (const Revisit& revisit : revisits) {
        const Observation& first = readings[revisit.first];
        const Observation& second = readings[revisit.second];
        const double difference = second.value - first.value;
        before += std::abs(difference);
        after += std::abs(difference - level.at(second.time_s) + level.at(first.time_s));
    }
    return after < kMostShareLeft * before;
}

}  // namespace

double SharedLevel::at(double time_s) const {
    if (empty() || !(time_s >= times_s.front() && time_s <= times_s.back())) return 0;
    const auto [earlier, share] = placeAmong(times_s, time_s);
    return std::lerp(heights[earlier], heights[earlier + 1], share);
}

SharedLevel learnSharedLevel(const Prior& prior, std::span<const Observation> readings) {
    constexpr std::size_t kLeastReadings = 100;
    // Still beds with errors along their tracks gain up to a few.
    constexpr double kLeastGain = 15;
    constexpr int kRounds = 3;
    if (readings.size() < kLeastReadings || !haveTimes(readings)) return {};
    // Lanes that never meet could put any slope across them down to the water.
    const std::vector<Revisit> revisits = revisitsAmong(readings);
    if (revisits.empty()) return {};
    SharedLevel level{knotsFor(readings)};
    const std::vector<Observations> patches = patchesOf(readings);
    std::vector<WhitePatch> white(patches.size());
    parallelFor(patches.size(),
                [&](std::size_t i) { white[i] = whitened(prior, patches[i], level.times_s); });
    const double deviation = spreadOf(readings).deviation();
    Estimate estimate{Vector::Zero(std::ssize(level.times_s))};
    for (int round = 0; round < kRounds; ++round) {
        estimate = bestEstimate(evidenceOf(white, estimate.heights), level.times_s, deviation);
        if (estimate.gain < kLeastGain) return {};
    }
    level.heights.assign(estimate.heights.begin(), estimate.heights.end());
    if (!reconciles(level, revisits, readings)) return {};
    double mean = 0;
    for (const Observation& reading : readings) mean += level.at(reading.time_s);
    mean /= real(readings.size());
    for (double& height : level.heights) height -= mean;
    return level;
}

}  // namespace transect
