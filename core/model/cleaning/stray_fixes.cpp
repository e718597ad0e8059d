#include "core/model/cleaning/stray_fixes.h"

#include <optional>

#include "core/model/cleaning/ways.h"

namespace transect {
namespace {

constexpr std::size_t kLeastReadings = 30;
/// More than this share of a survey in one far place is a site of its own.
constexpr double kMostStrayShare = 0.03;
/// No vehicle is this many times faster than usual.
constexpr double kImpossibleSpeeds = 10;

Box bulkOf(std::span<const RawSample> readings, const Sequence& chosen) {
    Box bulk;
    for (const auto axis : {&Point::x, &Point::y}) {
        std::vector<double> along;
        for (const std::size_t i : chosen) along.push_back(readings[i].position.*axis);
        bulk.min.*axis = quantile(along, 2 * kMostStrayShare);
        bulk.max.*axis = quantile(along, 1 - 2 * kMostStrayShare);
    }
    return bulk;
}

/// How far from the bulk the first wide, empty ring begins. A track that leads away has none.
double edgeOfSurvey(std::span<const RawSample> readings, const Sequence& chosen, const Box& bulk) {
    constexpr double kRingInSizes = 2;
    std::vector<double> distances;
    for (const std::size_t i : chosen) {
        const double distance_m = bulk.distanceTo(readings[i].position);
        if (distance_m > 0) distances.push_back(distance_m);
    }
    std::ranges::sort(distances);
    double edge_m = 0;
    for (std::size_t k = 0; k < distances.size(); ++k) {
        const bool are_few =
            real(distances.size() - k) <= std::max(1.0, kMostStrayShare * real(chosen.size()));
        if (are_few && distances[k] - edge_m > kRingInSizes * bulk.diagonal()) return edge_m;
        edge_m = distances[k];
    }
    return kInfinity;
}

/// One sensor's way, with what is usual on it.
class Journey {
public:
    Journey(std::span<const RawSample> readings, const Sequence& order)
        : readings_(readings), order_(order) {
        std::vector<double> steps;
        std::vector<double> intervals;
        for (std::size_t k = 1; k < order.size(); ++k) {
            if (metres(k - 1, k) > 0) steps.push_back(metres(k - 1, k));
            if (seconds(k - 1, k) > 0) intervals.push_back(seconds(k - 1, k));
        }
        // High, since a boat that drifts for most of the day still drives at times.
        constexpr double kUnderWayShare = 0.75;
        step_m_ = quantile(steps, kUnderWayShare);
        interval_s_ = median(intervals);
    }

    /// Whether the times show that it could have gone from one reading to the other.
    bool hadTime(std::size_t from, std::size_t to) const {
        return interval_s_ > 0 &&
               metres(from, to) < kImpossibleSpeeds * step_m_ * seconds(from, to) / interval_s_;
    }

    /// If the fix jumps away at `first` and soon comes back, the reading at which it is back.
    std::optional<std::size_t> returnAfter(std::size_t first) const {
        constexpr std::size_t kLongestJump = 10;
        constexpr double kLeastSteps = 20;
        const std::size_t before = first - 1;
        const double away_m = metres(before, first);
        if (before == 0 || away_m < kLeastSteps * step_m_ || hadTime(before, first))
            return std::nullopt;
        for (std::size_t k = first + 1; k < std::min(order_.size() - 1, first + kLongestJump + 1);
             ++k) {
            const double on_track_m = 2 * real(k - before) * step_m_;
            const bool is_back = metres(before, k) < std::min(on_track_m, away_m / 4);
            const bool goes_on =
                std::max(metres(before - 1, before), metres(k, k + 1)) < on_track_m;
            if (is_back && goes_on && metres(k - 1, k) > away_m / 2)
                return wasElsewhere(first, k) ? std::nullopt : std::optional(k);
        }
        return std::nullopt;
    }

private:
    /// Under a false fix the values go on as before. If they leap too, the line is a short one of
    /// its own.
    bool wasElsewhere(std::size_t first, std::size_t end) const {
        constexpr std::size_t kLeastInLine = 4;
        constexpr double kChangesInLeap = 5;
        if (end - first < kLeastInLine) return false;
        const auto changeTo = [&](std::size_t k) {
            return std::abs(readings_[order_[k]].value - readings_[order_[k - 1]].value);
        };
        double largest = 0;
        for (std::size_t k = first + 1; k < end; ++k) largest = std::max(largest, changeTo(k));
        return std::max(changeTo(first), changeTo(end)) > kChangesInLeap * largest;
    }
    double metres(std::size_t from, std::size_t to) const {
        return distance(readings_[order_[from]].position, readings_[order_[to]].position);
    }
    double seconds(std::size_t from, std::size_t to) const {
        return readings_[order_[to]].time_s - readings_[order_[from]].time_s;
    }

    std::span<const RawSample> readings_;
    const Sequence& order_;
    double step_m_ = 0;
    double interval_s_ = 0;
};

}  // namespace

Sequence findStrayFixes(std::span<const RawSample> readings, const Sequence& chosen) {
    if (chosen.size() < kLeastReadings) return {};
    const Box bulk = bulkOf(readings, chosen);
    if (!(bulk.diagonal() > 0)) return {};
    const double edge_m = edgeOfSurvey(readings, chosen, bulk);
    Sequence strays;
    for (const Sequence& order : bySensor(readings, chosen)) {
        const Journey journey(readings, order);
        const bool is_in_order = isInOrder(readings, order);
        const auto isFar = [&](std::size_t k) {
            return bulk.distanceTo(readings[order[k]].position) > edge_m;
        };
        for (std::size_t first = 0; first < order.size(); ++first) {
            std::size_t end = first;
            while (end < order.size() && isFar(end)) ++end;
            if (end > first) {
                const bool could_come = first == 0 || journey.hadTime(first - 1, first);
                const bool could_go = end == order.size() || journey.hadTime(end - 1, end);
                // A receiver's first fixes, at the start of a day, are often far out.
                constexpr std::size_t kLeastInSite = 3;
                if (is_in_order && could_come && could_go && end - first >= kLeastInSite)
                    first = end;
            } else if (first > 0 && is_in_order) {
                end = journey.returnAfter(first).value_or(first);
            }
            for (; first < end; ++first) strays.push_back(order[first]);
        }
    }
    return strays;
}

}  // namespace transect
