#include "core/model/cleaning/false_kinds.h"

#include <numeric>

namespace transect {
namespace {

/// An echo from bubbles or the hull comes from within this share of the usual depth.
constexpr double kSurfaceShare = 0.05;
/// A value is a code once it has come this often.
constexpr double kLeastCodeCount = 4;

double countNear(const std::vector<double>& sorted, double value, double within) {
    return real(std::ranges::upper_bound(sorted, value + within) -
                std::ranges::lower_bound(sorted, value - within));
}

/// The echo has gone to the bed, up to the surface, and down once more, or twice more.
double echoDensity(double value, const ExpectedReading& field) {
    constexpr double kTripleShare = 0.1;
    // A draft or a water level that was added is not doubled.
    constexpr double kSlackShare = 0.02;
    const double variance = field.variance + square(kSlackShare * field.value);
    return (1 - kTripleShare) * missDensity(value - 2 * field.value, 4 * variance) +
           kTripleShare * missDensity(value - 3 * field.value, 9 * variance);
}

}  // namespace

Surveyed Surveyed::of(const std::vector<double>& values, bool is_depth) {
    constexpr double kTail = 0.1;
    constexpr double kDeviationsBetweenTails = 2.56;
    double deviation =
        (quantile(values, 1 - kTail) - quantile(values, kTail)) / kDeviationsBetweenTails;
    if (!(deviation > 0)) deviation = spreadOf(values).deviation();
    return {is_depth, median(values), deviation};
}

FalseKinds::FalseKinds(const Surveyed& surveyed) : surveyed_(surveyed) {
    learn({});
}

void FalseKinds::learn(std::span<const Ping> examples, std::vector<double> true_values) {
    seen_.clear();
    for (const Ping& example : examples) {
        if (!example.is_zero) seen_.push_back(example.value);
    }
    std::ranges::sort(seen_);
    seen_count_ = real(seen_.size());
    std::erase_if(true_values, [&](double value) { return countLike(value) < kLeastCodeCount; });
    std::ranges::sort(true_values);
    std::vector<double> codes;
    std::ranges::copy_if(seen_, std::back_inserter(codes), [&](double value) {
        // An example stands for a run of several.
        constexpr double kPingsInRun = 2;
        return countNear(true_values, value, surveyed_.codeWidth()) <
               kPingsInRun * countLike(value);
    });
    seen_ = std::move(codes);
    // As if so many of each had been seen already. Only a sounder has a surface and echoes.
    const ByKind before = surveyed_.is_depth ? ByKind{2, 1, 2, 1, 4} : ByKind{1, 0, 0, 1, 8};
    constexpr int kSteps = 4;
    shares_ = before;
    for (int step = 0; step < kSteps; ++step) {
        ByKind counts = before;
        for (const Ping& example : examples) {
            const ByKind densities = densitiesOf(example);
            const double sum = std::reduce(densities.begin(), densities.end());
            for (int kind = 0; kind < kKinds && sum > 0; ++kind)
                counts[kind] += densities[kind] / sum;
        }
        const double total = std::reduce(counts.begin(), counts.end());
        for (int kind = 0; kind < kKinds; ++kind) shares_[kind] = counts[kind] / total;
    }
}

double FalseKinds::countLike(double value) const {
    return countNear(seen_, value, surveyed_.codeWidth());
}

FalseKinds::ByKind FalseKinds::densitiesOf(const Ping& ping) const {
    ByKind densities{};
    // A true reading is as exact as this, at best.
    constexpr double kZeroWidthShare = 0.002;
    if (ping.is_zero) densities[kZero] = 1 / (kZeroWidthShare * surveyed_.leap());
    if (surveyed_.is_depth && surveyed_.middle != 0) {
        densities[kSurface] = 2 * missDensity(ping.value, square(kSurfaceShare * surveyed_.middle));
        if (ping.field.variance > 0) densities[kEcho] = echoDensity(ping.value, ping.field);
    }
    const double count = countLike(ping.value);
    if (count >= kLeastCodeCount)
        densities[kCode] =
            (count - kLeastCodeCount + 1) / (2 * surveyed_.codeWidth() * seen_count_);
    densities[kAnything] = wildDensity(ping.value - surveyed_.middle, 2 * surveyed_.leap());
    for (int kind = 0; kind < kKinds; ++kind) densities[kind] *= shares_[kind];
    return densities;
}

double FalseKinds::densityAnywhere(const Ping& ping) const {
    const ByKind densities = densitiesOf({ping.value, ping.is_zero});
    return std::reduce(densities.begin(), densities.end());
}

double FalseKinds::densityAsEcho(double value, const ExpectedReading& field) const {
    return surveyed_.is_depth ? shares_[kEcho] * echoDensity(value, field) : 0;
}

double FalseKinds::commonestCode() const {
    constexpr double kLeastShare = 0.2;
    double code = kNoValue;
    double most = std::max(2 * kLeastCodeCount - 1, kLeastShare * seen_count_);
    for (const double value : seen_) {
        if (countLike(value) <= most) continue;
        most = countLike(value);
        code = value;
    }
    return code;
}

Fault FalseKinds::kindOf(const Ping& ping) const {
    if (ping.is_zero) return Fault::Dropout;
    const double ratio = ping.value / ping.field.value;
    const bool is_shallow = std::abs(ping.value) < 2 * kSurfaceShare * std::abs(surveyed_.middle);
    if (surveyed_.is_depth && is_shallow && std::abs(ratio) < 0.5) return Fault::NearSurface;
    const ByKind densities = densitiesOf(ping);
    constexpr double kEchoWithin = 0.25;
    const bool is_multiple =
        std::abs(ratio - std::clamp(std::round(ratio), 2.0, 3.0)) < kEchoWithin;
    if (is_multiple && densities[kEcho] > densities[kAnything]) return Fault::DoubleEcho;
    constexpr double kCodeTimesAsLikely = 10;
    return densities[kCode] > kCodeTimesAsLikely * densities[kAnything] ? Fault::Code
                                                                        : Fault::Spike;
}

}  // namespace transect
