#include "core/model/cleaning/quality.h"

#include <map>

#include "core/base/statistics.h"

namespace transect {
namespace {

constexpr double kLargestCode = 10;
/// The classes of confidence: a sounder that has lost the bed still claims up to a half.
constexpr double kSureShare = 0.9;
constexpr double kPoorShare = 0.5;
/// A class is poor if its readings are this many times as far off as those of the best class.
constexpr double kTimesAsWild = 4;

enum ConfidenceClass { kPoor, kDoubtful, kSure };

/// How far each value is from the nearest readings of the best class to either side.
std::vector<double> missesOf(std::span<const double> values, const std::vector<bool>& is_best) {
    std::vector<double> misses(values.size(), kInfinity);
    double last = kNoValue;
    const auto visit = [&](std::size_t i) {
        misses[i] = std::fmin(misses[i], std::abs(values[i] - last));
        if (is_best[i]) last = values[i];
    };
    for (std::size_t i = 0; i < values.size(); ++i) visit(i);
    last = kNoValue;
    for (std::size_t i = values.size(); i > 0; --i) visit(i - 1);
    return misses;
}

}  // namespace

std::vector<bool> poorByQuality(std::span<const double> values, std::span<const double> marks) {
    std::vector<bool> is_poor(values.size());
    const Spread spread = spreadOf(marks);
    // ArduPilot gives -1 or 0 throughout for a sounder that reports none.
    if (spread.count == 0 || spread.min == spread.max || spread.max > 100) return is_poor;
    const bool are_whole =
        std::ranges::none_of(marks, [](double mark) { return mark > std::floor(mark); });
    const bool are_codes = are_whole && spread.max <= kLargestCode;
    const double full = spread.max > 1 ? 100 : 1;
    if (!are_codes && spread.max < kPoorShare * full) return is_poor;

    std::map<int, std::vector<std::size_t>> classes;
    for (std::size_t i = 0; i < marks.size(); ++i) {
        if (!(marks[i] >= 0)) continue;
        const double share = marks[i] / full;
        const int confidence = share >= kSureShare   ? kSure
                               : share >= kPoorShare ? kDoubtful
                                                     : kPoor;
        classes[are_codes ? roundToInt(marks[i]) : confidence].push_back(i);
    }
    if (classes.empty()) return is_poor;
    const auto commonest = std::ranges::max_element(
        classes, {}, [](const auto& entry) { return entry.second.size(); });
    const auto& [best, best_members] = are_codes ? *commonest : *classes.rbegin();
    std::vector<bool> is_best(values.size());
    for (const std::size_t i : best_members) is_best[i] = true;

    // Runs of a class lie further from the best readings, so a miss must matter to the map too.
    constexpr double kHarmlessShare = 0.5;
    const std::vector<double> misses = missesOf(values, is_best);
    std::vector<double> best_values;
    std::vector<double> best_misses;
    for (const std::size_t i : best_members) {
        best_values.push_back(values[i]);
        best_misses.push_back(misses[i]);
    }
    const double limit = std::max(kTimesAsWild * spreadOf(best_misses).mean,
                                  kHarmlessShare * spreadOf(best_values).deviation());
    for (const auto& [name, members] : classes) {
        std::vector<double> own;
        for (const std::size_t i : members) own.push_back(misses[i]);
        const bool is_wild = name != best && (are_codes ? median(own) : spreadOf(own).mean) > limit;
        if (!is_wild && (are_codes || name != kPoor)) continue;
        for (const std::size_t i : members) is_poor[i] = true;
    }
    return is_poor;
}

}  // namespace transect
