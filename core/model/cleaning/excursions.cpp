#include "core/model/cleaning/excursions.h"

#include <optional>

#include "core/base/parallel.h"

namespace transect {
namespace {

/// A jump is this many deviations off the course. Rough ground has heavy tails, so it is high.
constexpr double kJumpDeviations = 5;
/// The steps to either side that show how rough a stretch is.
constexpr std::size_t kWindow = 12;
constexpr std::size_t kLongestRun = 120;
/// A longer run could be a ridge, so its jumps must also dwarf the plain steps around it.
constexpr std::size_t kShortRun = 3;
constexpr double kStepsInLongJump = 5;
/// The same for a run at the end of a line, which has only one jump to show.
constexpr double kStepsInLastJump = 6;

/// A line's values, each once however often the sensor repeated it.
struct Series {
    std::vector<double> values;
    std::vector<Sequence> readings;
};

Series seriesOf(std::span<const RawSample> readings, const Sequence& line) {
    Series series;
    for (std::size_t k = 0; k < line.size(); ++k) {
        if (k == 0 || readings[line[k]].raw() != readings[line[k - 1]].raw()) {
            series.values.push_back(readings[line[k]].value);
            series.readings.emplace_back();
        }
        series.readings.back().push_back(line[k]);
    }
    return series;
}

double middleOf(double a, double b, double c) {
    return std::max(std::min(a, b), std::min(std::max(a, b), c));
}

/// Looks for excursions in one direction.
class Scan {
public:
    /// `least_jump` is the smallest that counts, however calm the stretch.
    Scan(const std::vector<double>& values, double least_jump)
        : values_(values), least_jump_(least_jump) {
        for (std::size_t k = 0; k < values.size(); ++k) {
            steps_.push_back(std::abs(stepTo(k)));
            turns_.push_back(std::abs(stepTo(k) - slopeBefore(k)));
        }
    }

    const std::vector<double>& turns() const { return turns_; }

    /// If an excursion begins at `first`, the place after its last value.
    std::optional<std::size_t> endOfRun(std::size_t first) const {
        const double level = values_[first - 1];
        const double jump = stepTo(first) - slopeBefore(first);
        if (std::abs(jump) <= least_jump_) return std::nullopt;
        const double limit = jumpLimitAt(first);
        if (std::abs(jump) <= limit) return std::nullopt;
        const double usual_step = calmerSideOf(steps_, first);
        const bool dwarfs_steps = std::abs(stepTo(first)) > kStepsInLongJump * usual_step;
        const std::size_t last_end = first + (dwarfs_steps ? kLongestRun : kShortRun);
        // A wild burst may seem to end halfway, so a return to the very level is waited for a
        // while.
        constexpr std::size_t kWaited = 15;
        std::optional<std::size_t> rough_return;
        for (std::size_t end = first + 1; end <= last_end && end < values_.size(); ++end) {
            const double off = std::abs(values_[end] - level);
            const bool is_near_level = off < std::abs(jump) / 4;
            if (is_near_level && off < limit && steps_[end] > std::max(limit, std::abs(jump) / 4))
                return end;
            if (!rough_return && isReturn(first, end, limit)) rough_return = end;
            const bool is_back_by_degrees =
                is_near_level && end > first + 1 && steps_[end] < std::abs(jump) / 4;
            const bool has_waited = rough_return && (off < limit || end > *rough_return + kWaited);
            if (is_back_by_degrees || has_waited) return rough_return;
        }
        if (rough_return) return rough_return;
        const bool is_last = values_.size() - first <= kShortRun && first > kShortRun &&
                             std::abs(stepTo(first)) > kStepsInLastJump * usual_step &&
                             std::abs(jump) > 2 * limit;
        return is_last ? std::optional(values_.size()) : std::nullopt;
    }

    /// The level that the values would have had at `place`, without the run.
    double levelAt(std::size_t place, std::size_t first, std::size_t end) const {
        if (end == values_.size()) return values_[first - 1];
        return std::lerp(values_[first - 1], values_[end],
                         real(place - first + 1) / real(end - first + 1));
    }

    bool isGradual(std::size_t first, std::size_t end, double height) const {
        const bool rises_slowly =
            isFlank(stepTo(first), first > 1 ? stepTo(first - 1) : 0, height, first);
        if (end == values_.size()) return rises_slowly;
        return rises_slowly && isFlank(stepTo(end), stepTo(end + 1), height, first);
    }

private:
    /// 0 beyond the ends.
    double stepTo(std::size_t k) const {
        return k == 0 || k >= values_.size() ? 0 : values_[k] - values_[k - 1];
    }
    double slopeBefore(std::size_t k) const {
        return k < 3 ? 0 : middleOf(stepTo(k - 1), stepTo(k - 2), stepTo(k - 3));
    }
    double slopeAfter(std::size_t k) const {
        return middleOf(stepTo(k + 1), stepTo(k + 2), stepTo(k + 3));
    }

    static double medianOf(const std::vector<double>& sizes, std::size_t first, std::size_t end) {
        const std::span part = std::span(sizes).subspan(first, std::min(end, sizes.size()) - first);
        return median({part.begin(), part.end()});
    }
    /// A burst makes its own side rough, so the other side counts if it is much calmer.
    static double calmerSideOf(const std::vector<double>& sizes, std::size_t k) {
        constexpr double kMuchCalmer = 3;
        const std::size_t first = k > kWindow ? k - kWindow : 1;
        const double around = medianOf(sizes, first, k + kWindow + 1);
        return k - first < kWindow / 2 ? around
                                       : std::min(around, kMuchCalmer * medianOf(sizes, first, k));
    }
    double jumpLimitAt(std::size_t k) const {
        return std::max(least_jump_,
                        kJumpDeviations * kDeviationPerMedian * calmerSideOf(turns_, k));
    }

    bool isReturn(std::size_t first, std::size_t end, double limit) const {
        const double jump = stepTo(first) - slopeBefore(first);
        const double back = stepTo(end) - slopeAfter(end);
        // The course is known for a few steps only.
        const double slope = (slopeBefore(first) + slopeAfter(end)) / 2;
        const bool is_short = end - first <= kShortRun;
        const double level = values_[first - 1] + (is_short ? slope * real(end - first + 1) : 0);
        const double was_off = std::abs(values_[end - 1] - level);
        const double is_off = std::abs(values_[end] - level);
        const bool mirrors_jump = back * jump < 0 && std::abs(back + jump) < std::abs(jump) / 3;
        const bool comes_back = is_off < std::min(was_off, std::abs(back)) / 2 || mirrors_jump;
        const double next_turn = std::min(std::abs(stepTo(end + 1) - slopeAfter(end)),
                                          std::abs(stepTo(end + 2) - slopeAfter(end)));
        const bool settles =
            next_turn < limit && std::abs(slopeAfter(end)) < std::max(limit, std::abs(back));
        const double least_back = is_short ? limit / 2 : std::max(limit, std::abs(jump) / 4);
        return std::abs(back) > least_back && comes_back && settles;
    }

    /// Whether the edge of a run is one step of a slope: it is small beside the run's height, or
    /// the step outside it leads the same way, and stands out too.
    bool isFlank(double edge, double outside, double height, std::size_t first) const {
        constexpr double kEdgeShare = 0.4;
        constexpr double kOutsideShare = 0.08;
        constexpr double kOutsideSteps = 3;
        const bool leads_on = outside / edge > kOutsideShare &&
                              std::abs(outside) > kOutsideSteps * calmerSideOf(steps_, first);
        return std::abs(edge) < kEdgeShare * height || leads_on;
    }

    const std::vector<double>& values_;
    double least_jump_;
    /// The size of the step to each value, and how far that is off the course before it.
    std::vector<double> steps_;
    std::vector<double> turns_;
};

/// Finds excursions, and takes them out of the series.
void takeExcursions(Series& series, double least_jump, std::vector<Excursion>& found) {
    const Scan scan(series.values, least_jump);
    Series rest;
    for (std::size_t first = 0; first < series.values.size(); ++first) {
        if (const auto end = first > 0 ? scan.endOfRun(first) : std::nullopt) {
            Excursion excursion;
            double height = -1;
            for (std::size_t k = first; k < *end; ++k) {
                std::ranges::copy(series.readings[k], std::back_inserter(excursion.readings));
                const double level = scan.levelAt(k, first, *end);
                if (std::abs(series.values[k] - level) <= height) continue;
                height = std::abs(series.values[k] - level);
                excursion.peak = series.readings[k].front();
                excursion.around = level;
            }
            excursion.is_gradual = scan.isGradual(first, *end, height);
            const bool is_taken = !excursion.is_gradual;
            if (height > least_jump) found.push_back(std::move(excursion));
            if (is_taken && height > least_jump) first = *end;
            if (first == series.values.size()) break;
        }
        rest.values.push_back(series.values[first]);
        rest.readings.push_back(std::move(series.readings[first]));
    }
    series = std::move(rest);
}

}  // namespace

std::vector<Excursion> findExcursions(std::span<const RawSample> readings,
                                      const std::vector<Sequence>& lines,
                                      const Surveyed& surveyed) {
    std::vector<Series> all;
    std::vector<double> turns;
    for (const Sequence& line : lines) {
        all.push_back(seriesOf(readings, line));
        const Scan scan(all.back().values, 0);
        turns.insert(turns.end(), scan.turns().begin(), scan.turns().end());
    }
    const double least_jump =
        std::max(surveyed.leastError(), kJumpDeviations * kDeviationPerMedian * median(turns));

    std::vector<std::vector<Excursion>> found(lines.size());
    parallelFor(lines.size(), [&](std::size_t line) {
        // Going back finds those at a line's start, and going again those that others hid.
        constexpr int kScans = 3;
        for (int scan = 0; scan < kScans; ++scan) {
            std::erase_if(found[line],
                          [](const Excursion& excursion) { return excursion.is_gradual; });
            takeExcursions(all[line], least_jump, found[line]);
            std::ranges::reverse(all[line].values);
            std::ranges::reverse(all[line].readings);
        }
    });
    std::vector<Excursion> excursions;
    for (std::vector<Excursion>& of_line : found)
        std::ranges::move(of_line, std::back_inserter(excursions));
    return excursions;
}

}  // namespace transect
