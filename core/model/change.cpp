#include "core/model/change.h"

#include <map>

#include "core/base/parallel.h"
#include "core/geo/point_index.h"
#include "core/geo/sample_spacing.h"
#include "core/gp/sum_learning.h"

namespace transect {
namespace {

/// Fewer readings cannot tell one input from another.
constexpr std::size_t kLeastToTell = 30;

template <typename Number>
Spread spreadIn(std::span<const Observation> readings, Number Observation::*column) {
    std::vector<double> numbers;
    for (const Observation& reading : readings) numbers.push_back(reading.*column);
    return spreadOf(numbers);
}

template <typename Number>
double rangeIn(std::span<const Observation> readings, Number Observation::*column) {
    const Spread spread = spreadIn(readings, column);
    return spread.count == 0 || spread.count < readings.size() ? 0 : spread.max - spread.min;
}

/// How long a sensor takes to travel as far as its tracks are apart. 0 if it follows none.
double timeAcrossGapS(std::span<const Observation> readings) {
    const SampleSpacing spacing = spacingOf(positionsOf(readings));
    if (!spacing.is_on_tracks || !haveTimes(readings)) return 0;
    std::vector<double> paces;
    std::map<int, const Observation*> latest;
    for (const Observation& reading : readings) {
        const Observation* before = std::exchange(latest[reading.sensor], &reading);
        if (before && before->position != reading.position)
            paces.push_back(std::abs(reading.time_s - before->time_s) /
                            distance(before->position, reading.position));
    }
    return spacing.gap_m * median(paces);
}

double extentOf(std::span<const Observation> readings) {
    return std::max(1.0, Box::of(positionsOf(readings)).diagonal());
}

/// `still`, with the parts that change.
KernelSum changingGuess(KernelSum still, std::span<const Observation> readings) {
    const double variance = still.mean_var;
    const double extent_m = extentOf(readings);
    const double span_s = rangeIn(readings, &Observation::time_s);
    const double thickness_m =
        still.hasDepth() ? rangeIn(readings, &Observation::depth_m) / 2 : kInfinity;
    still.parts.push_back({.name = "level", .variance = variance / 3, .duration_s = span_s / 2});
    still.parts.push_back({.name = "fading",
                           .variance = variance / 3,
                           .length_m = extent_m / 5,
                           .duration_s = span_s / 2,
                           .thickness_m = thickness_m,
                           .grain = Point()});
    return still;
}

/// A small likelihood, on which a kernel is learned in hundredths of a second.
SumLikelihood glanceAt(const SumData& data) {
    constexpr std::size_t kBlocks = 8;
    constexpr Index kBlockSize = 56;
    return {data, kBlocks, kBlockSize};
}

/// One on which that takes some tenths of a second.
SumLikelihood closeLookAt(const SumData& data) {
    constexpr std::size_t kBlocks = 10;
    constexpr Index kBlockSize = 180;
    return {data, kBlocks, kBlockSize};
}

constexpr int kStepsOfGlance = 30;
constexpr int kStepsOfCloseLook = 50;

/// The same parts, but none varies by that scale. Those that varied by nothing else go.
KernelSum withoutInput(KernelSum kernel, double Part::*scale) {
    for (Part& part : kernel.parts) {
        if (!part.is_of_track) part.*scale = kInfinity;
    }
    std::erase_if(kernel.parts, [](const Part& part) {
        return std::isinf(std::min({part.length_m, part.duration_s, part.thickness_m}));
    });
    return kernel;
}

/// Whether the readings are far likelier with an input than without it. The parts stay the same,
/// since more of them fit any field better.
bool needsInput(const KernelSum& guess, double Part::*scale, const SumData& data) {
    // In the likelihood's logarithm. Further numbers gain some of that from any uneven field.
    constexpr double kLeastGain = 12;
    constexpr double kLeastGainPerReading = 0.04;
    const SumLikelihood glance = glanceAt(data);
    const KernelSum with = glance.learn(guess, kStepsOfGlance);
    const double needed =
        glance.of(with) - std::max(kLeastGain, kLeastGainPerReading * real(glance.readings()));
    if (glance.of(withoutInput(with, scale)) > needed) return false;
    return glance.of(glance.learn(withoutInput(guess, scale), kStepsOfGlance)) < needed;
}

/// On one steady run, a part that varies with time fits just as well as one that varies with place.
/// So the largest part gets such a twin, and either can explain all.
KernelSum learnOneRun(std::span<const Observation> readings, const Progress& progress,
                      const WaterwayPtr& waterway) {
    KernelSum guess = stillGuess(readings, waterway);
    for (Part& part : guess.parts) part.grain.reset();
    KernelSum kernel = learnedInFull(guess, SumData::of(readings), progress);
    const Part& largest = *std::ranges::max_element(kernel.parts, {}, [](const Part& part) {
        return std::isfinite(part.length_m) ? part.variance : 0;
    });
    const double speed_mps = extentOf(readings) / rangeIn(readings, &Observation::time_s);
    const Part level{
        .name = "level", .variance = largest.variance, .duration_s = largest.length_m / speed_mps};
    kernel.parts.push_back(level);
    return kernel;
}

/// A part whose loss costs the likelihood's logarithm less than its numbers gain by chance goes.
/// The one that is named `kept` stays all the same.
KernelSum withoutIdleParts(KernelSum kernel, const SumLikelihood& likelihood,
                           std::string_view kept = {}) {
    constexpr double kLeastWorth = 1;
    double with_all = likelihood.of(kernel);
    for (std::size_t i = kernel.parts.size(); i-- > 0 && kernel.parts.size() > 1;) {
        if (kernel.parts[i].name == kept) continue;
        KernelSum fewer = kernel;
        fewer.parts.erase(fewer.parts.begin() + static_cast<std::ptrdiff_t>(i));
        const double with_fewer = likelihood.of(fewer);
        if (with_all - with_fewer > kLeastWorth) continue;
        kernel = std::move(fewer);
        with_all = with_fewer;
    }
    return kernel;
}

bool isPattern(const Part& part) {
    return part.changes() && std::isfinite(part.length_m);
}

/// Patterns that drift last longer than they seem to at one place.
KernelSum driftingAt(KernelSum kernel, Point drift_mps) {
    constexpr double kLonger = 2;
    for (Part& part : kernel.parts) {
        if (!isPattern(part)) continue;
        part.drift_mps = drift_mps;
        part.duration_s *= kLonger;
    }
    return kernel;
}

/// The likeliest of the current, and of velocities all round at which a pattern would pass in its
/// time.
KernelSum firstDriftOf(const KernelSum& kernel, const SumLikelihood& likelihood,
                       Point current_mps) {
    constexpr int kDirections = 8;
    std::vector<KernelSum> guesses{driftingAt(kernel, current_mps)};
    for (const Part& part : kernel.parts) {
        for (int i = 0; i < kDirections && isPattern(part); ++i) {
            const double speed_mps = part.length_m / part.duration_s;
            guesses.push_back(driftingAt(kernel, speed_mps * direction(2 * kPi * i / kDirections)));
        }
    }
    std::vector<double> scores(guesses.size());
    parallelFor(guesses.size(), [&](std::size_t i) { scores[i] = likelihood.of(guesses[i]); });
    return guesses[std::ranges::max_element(scores) - scores.begin()];
}

/// The likelihood favours a drift even where it harms the map, so forecasts decide.
KernelSum withDriftIfItHelps(const KernelSum& kernel, const SumData& data,
                             const SumLikelihood& likelihood, Point current_mps,
                             const Progress& progress) {
    // Forecasts along a track gain a little from a drift that does the map no good.
    constexpr double kNeededShare = 0.88;
    const KernelSum start = firstDriftOf(kernel, likelihood, current_mps);
    const KernelSum drifting = likelihood.learn(start, kStepsOfCloseLook, progress);
    const double share = forecastError(drifting, data) / forecastError(kernel, data);
    return share < kNeededShare ? drifting : kernel;
}

}  // namespace

bool haveTimes(std::span<const Observation> readings) {
    return rangeIn(readings, &Observation::time_s) > 0;
}

bool haveDepths(std::span<const Observation> readings) {
    return rangeIn(readings, &Observation::depth_m) > 0;
}

KernelSum stillGuess(std::span<const Observation> readings, WaterwayPtr waterway) {
    const Spread values = spreadOf(readings);
    const double variance = values.variance;
    const double extent_m = extentOf(readings);
    KernelSum kernel{.noise_var = variance / 50,
                     .mean = values.mean,
                     .mean_var = variance,
                     .waterway = std::move(waterway)};
    kernel.parts = {
        {.name = "broad", .variance = variance / 2, .length_m = extent_m / 3, .grain = Point()},
        {.name = "fine", .variance = variance / 10, .length_m = extent_m / 15, .grain = Point()}};
    if (haveDepths(readings)) {
        const double range_m = rangeIn(readings, &Observation::depth_m);
        for (Part& part : kernel.parts) part.thickness_m = range_m / 2;
        kernel.parts.push_back(
            {.name = "layers", .variance = variance, .thickness_m = range_m / 3});
    }
    if (const double gap_s = timeAcrossGapS(readings); gap_s > 0)
        kernel.parts.push_back({.name = "track",
                                .family = &exponential(),
                                .variance = variance / 200,
                                .duration_s = gap_s / 10,
                                .is_of_track = true});
    return kernel;
}

bool seemsToChange(std::span<const Observation> readings, const WaterwayPtr& waterway) {
    if (readings.size() < kLeastToTell || !haveTimes(readings)) return false;
    const KernelSum still = stillGuess(readings, waterway);
    if (still.mean_var == 0) return false;
    return needsInput(changingGuess(still, readings), &Part::duration_s, SumData::of(readings));
}

std::vector<Revisit> revisitsAmong(std::span<const Observation> readings) {
    // Enough for the level to have changed, as a share of the survey's time.
    constexpr double kLeastShareLater = 0.2;
    constexpr std::size_t kMostProbes = 2000;
    const std::vector<Point> positions = positionsOf(readings);
    const PointIndex index(positions);
    const double near_m = spacingOf(positions).gap_m / 4;
    const double later_s = kLeastShareLater * rangeIn(readings, &Observation::time_s);
    std::vector<Revisit> revisits;
    for (std::size_t i = 0; i < readings.size(); i += readings.size() / kMostProbes + 1) {
        std::vector<std::size_t> later = index.within(positions[i], near_m);
        std::erase_if(later, [&](std::size_t other) {
            return !(readings[other].time_s - readings[i].time_s > later_s);
        });
        const auto distanceTo = [&](std::size_t other) {
            return distance(positions[i], positions[other]);
        };
        if (!later.empty()) revisits.push_back({i, std::ranges::min(later, {}, distanceTo)});
    }
    return revisits;
}

bool hasTrendOnOneRun(std::span<const Observation> readings) {
    // The run is so much longer than it is wide.
    constexpr double kLeastShareOfPlace = 0.99;
    constexpr double kLeastShareOfValues = 0.5;
    if (readings.size() < kLeastToTell || !haveTimes(readings)) return false;
    const SumData data = SumData::of(readings);
    const Vector times = data.inputs.col(kTime).array() - data.inputs.col(kTime).mean();
    const auto shareThatTimeExplains = [&](const Matrix& columns) {
        const Matrix centred = columns.rowwise() - columns.colwise().mean();
        return (times.normalized().transpose() * centred).squaredNorm() / centred.squaredNorm();
    };
    return shareThatTimeExplains(data.values) > kLeastShareOfValues &&
           shareThatTimeExplains(data.inputs.leftCols(kTime)) > kLeastShareOfPlace;
}

bool seemsLayered(std::span<const Observation> readings) {
    if (readings.size() < kLeastToTell || !haveDepths(readings)) return false;
    const KernelSum layered = stillGuess(readings);
    if (layered.mean_var == 0) return false;
    return needsInput(layered, &Part::thickness_m, SumData::of(readings));
}

KernelSum learnChange(std::span<const Observation> readings, Point current_mps,
                      const Progress& progress, const WaterwayPtr& waterway) {
    if (hasTrendOnOneRun(readings)) return learnOneRun(readings, progress, waterway);
    const SumData data = SumData::of(readings);
    KernelSum guess = changingGuess(stillGuess(readings, waterway), readings);
    // Small patterns fade sooner than large ones.
    Part fleeting = guess.parts.back();
    fleeting.name = "fleeting";
    fleeting.variance /= 5;
    fleeting.length_m /= 4;
    fleeting.duration_s /= 4;
    guess.parts.push_back(fleeting);
    const SumLikelihood likelihood = closeLookAt(data);
    const KernelSum in_place = likelihood.learn(guess, kStepsOfCloseLook, progress);
    const KernelSum moving = withDriftIfItHelps(in_place, data, likelihood, current_mps, progress);
    // On a single pass, that the level is not needed does not show that it is not there.
    return withoutIdleParts(moving, likelihood, revisitsAmong(readings).empty() ? "level" : "");
}

KernelSum learnLayers(std::span<const Observation> readings, const Progress& progress,
                      const WaterwayPtr& waterway) {
    return learnedInFull(stillGuess(readings, waterway), SumData::of(readings), progress);
}

KernelSum learnedInFull(const KernelSum& start, const SumData& data, const Progress& progress) {
    const SumLikelihood likelihood = closeLookAt(data);
    return withoutIdleParts(likelihood.learn(start, kStepsOfCloseLook, progress), likelihood);
}

}  // namespace transect
