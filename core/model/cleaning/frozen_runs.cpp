#include "core/model/cleaning/frozen_runs.h"

#include "core/geo/point_index.h"

namespace transect {
namespace {

/// Readings of a line, one after the other, that have one value.
struct Hold {
    std::size_t first = 0;
    std::size_t count = 0;
    double value = 0;
};

std::vector<Hold> holdsOf(std::span<const RawSample> readings, const Sequence& line) {
    std::vector<Hold> holds;
    for (std::size_t k = 0; k < line.size(); ++k) {
        const double value = readings[line[k]].raw();
        if (holds.empty() || holds.back().value != value) holds.push_back({k, 0, value});
        ++holds.back().count;
    }
    return holds;
}

Sequence readingsOf(const Hold& hold, const Sequence& line) {
    const std::span members = std::span(line).subspan(hold.first, hold.count);
    return {members.begin(), members.end()};
}

/// A coarse sensor over a flat bed holds a value too, but its other values last as well, and it
/// leaves each by its smallest step. A frozen one jumps to catch up.
bool isFrozen(const std::vector<Hold>& holds, std::size_t which) {
    constexpr std::size_t kCompared = 10;
    constexpr double kTimesAsLong = 6;
    constexpr double kTimesAsLongWithoutJump = 20;
    constexpr double kJumpInSteps = 4;
    std::vector<double> lengths;
    std::vector<double> steps;
    const std::size_t end = std::min(holds.size(), which + kCompared + 1);
    for (std::size_t k = which - std::min(which, kCompared); k < end; ++k) {
        if (k == which) continue;
        lengths.push_back(real(holds[k].count));
        if (k + 1 < holds.size()) steps.push_back(std::abs(holds[k + 1].value - holds[k].value));
    }
    if (lengths.size() < kCompared / 2) return false;
    const double usual_length = quantile(lengths, 0.75);
    const double length = real(holds[which].count);
    const auto jumpsTo = [&](std::size_t k) {
        return k > 0 && k < holds.size() &&
               std::abs(holds[k].value - holds[k - 1].value) > kJumpInSteps * median(steps);
    };
    // One that begins with a jump is a burst, or a flat below a cliff.
    if (jumpsTo(which)) return false;
    const bool jumps = jumpsTo(which + 1);
    const bool is_lively = usual_length == 1;
    return (jumps && length >= kTimesAsLong * usual_length) ||
           (is_lively && length >= kTimesAsLongWithoutJump);
}

std::vector<Sequence> frozenRuns(std::span<const RawSample> readings, const Sequence& way,
                                 double step_m) {
    constexpr std::size_t kLeastReadings = 6;
    const std::vector<Hold> holds = holdsOf(readings, way);
    std::vector<Sequence> runs;
    for (std::size_t k = 0; k < holds.size(); ++k) {
        if (holds[k].count < kLeastReadings || holds[k].value == 0) continue;
        Sequence run = readingsOf(holds[k], way);
        Box covered;
        for (const std::size_t i : run) covered.add(readings[i].position);
        const bool moves = covered.diagonal() > real(kLeastReadings) / 2 * step_m;
        if (moves && isFrozen(holds, k)) runs.push_back(std::move(run));
    }
    return runs;
}

bool isOnFlat(std::span<const RawSample> readings, const Ways& ways, const PointIndex& index,
              Sequence run) {
    constexpr std::size_t kMostAsked = 8;
    constexpr double kBesideGaps = 1.4;
    constexpr double kMostOfRun = 0.6;
    std::ranges::sort(run);
    std::vector<double> answers;
    for (std::size_t k = 0; k < run.size(); k += run.size() / kMostAsked + 1) {
        const RawSample& own = readings[run[k]];
        const auto readsTheSame = [&](std::size_t other) {
            return readings[other].raw() == own.raw() && ways.areSeparatePasses(run[k], other) &&
                   !std::ranges::binary_search(run, other);
        };
        const Sequence near = index.within(own.position, kBesideGaps * ways.gapM());
        answers.push_back(std::ranges::any_of(near, readsTheSame) ? 1 : 0);
    }
    return spreadOf(answers).mean >= kMostOfRun;
}

}  // namespace

Sequence findFrozenReadings(std::span<const RawSample> readings, const Ways& ways) {
    std::vector<Sequence> runs;
    for (const Sequence& way : ways.all())
        std::ranges::move(frozenRuns(readings, way, ways.stepM()), std::back_inserter(runs));
    if (runs.empty()) return {};
    const PointIndex index(positionsOf(readings));
    Sequence frozen;
    for (const Sequence& run : runs) {
        if (!isOnFlat(readings, ways, index, run))
            frozen.insert(frozen.end(), run.begin(), run.end());
    }
    return frozen;
}

}  // namespace transect
