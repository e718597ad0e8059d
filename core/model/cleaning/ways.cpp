#include "core/model/cleaning/ways.h"

#include <array>
#include <bit>
#include <numeric>

#include "core/base/parallel.h"
#include "core/geo/point_index.h"

namespace transect {
namespace {

constexpr std::size_t kNone = std::numeric_limits<std::size_t>::max();

/// A step this many times the usual one is a leap, such as that to the next lane.
constexpr double kStepsInLeap = 5;
/// On a track, the next reading is about the nearest, unless many passes lie on each other.
constexpr double kMostNearestInStep = 4;

/// The way's positions, each once however many readings were taken there.
std::vector<Point> stopsOf(std::span<const RawSample> readings, const Sequence& way) {
    std::vector<Point> stops;
    for (const std::size_t i : way) {
        if (stops.empty() || stops.back() != readings[i].position)
            stops.push_back(readings[i].position);
    }
    return stops;
}

/// The usual distance from a stop to the nearest other one. A few probes need no index.
double usualNearestM(const std::vector<Point>& stops) {
    constexpr std::size_t kProbes = 15;
    std::vector<double> squares;
    for (std::size_t k = 0; k < stops.size(); k += stops.size() / kProbes + 1) {
        double& least = squares.emplace_back(kInfinity);
        for (const Point other : stops) {
            if (other != stops[k]) least = std::min(least, squaredDistance(other, stops[k]));
        }
    }
    return std::sqrt(median(std::move(squares)));
}

bool isPlainlyTrack(std::span<const RawSample> readings, const Sequence& way) {
    // Rows in no order turn back as often as they go on. Sorting mingles two lines, so that leap
    // follows leap, or runs across the lanes, past nearer readings.
    constexpr double kLeastOnwardShare = 0.7;
    constexpr double kMostMingledShare = 0.02;
    constexpr std::size_t kLeastStops = 12;
    const std::vector<Point> stops = stopsOf(readings, way);
    if (stops.size() < kLeastStops) return false;
    const double step_m = median(stepsAlong(readings, way));
    if (step_m > kMostNearestInStep * usualNearestM(stops)) return false;
    const double leap_m = kStepsInLeap * step_m;
    double onward = 0;
    double mingled = 0;
    for (std::size_t k = 2; k < stops.size(); ++k) {
        const Point before = stops[k - 1] - stops[k - 2];
        const Point after = stops[k] - stops[k - 1];
        if (dot(before, after) > 0) ++onward;
        if (norm(before) > leap_m && norm(after) > leap_m) ++mingled;
    }
    return onward > kLeastOnwardShare * real(stops.size()) &&
           mingled < kMostMingledShare * real(stops.size());
}

/// It looks random, since neighbours in a list would be taken for neighbours on a track.
std::uint64_t scrambled(const RawSample& reading) {
    // Millimetres hide the rounding of a frame whose centre is a sum over the rows.
    std::uint64_t key = 0;
    for (const double part : {std::round(1000 * reading.position.x) + 0.0,
                              std::round(1000 * reading.position.y) + 0.0, reading.value}) {
        // A step of SplitMix64.
        key = (key ^ std::bit_cast<std::uint64_t>(part)) + 0x9E3779B97F4A7C15;
        key = (key ^ (key >> 30)) * 0xBF58476D1CE4E5B9;
        key = (key ^ (key >> 27)) * 0x94D049BB133111EB;
        key ^= key >> 31;
    }
    return key;
}

Sequence scrambledOrder(std::span<const RawSample> readings, const Sequence& chosen) {
    std::vector<std::pair<std::uint64_t, std::size_t>> keyed;
    for (const std::size_t i : chosen) keyed.emplace_back(scrambled(readings[i]), i);
    std::ranges::sort(keyed);
    Sequence order;
    for (const auto& entry : keyed) order.push_back(entry.second);
    return order;
}

struct Link {
    double length_m = 0;
    std::size_t from = 0;
    std::size_t to = 0;
};

std::vector<Link> shortestLinks(const std::vector<Point>& points) {
    constexpr std::size_t kEach = 4;
    const PointIndex index(points);
    std::vector<Link> links(kEach * points.size());
    parallelFor(points.size(), [&](std::size_t i) {
        const Sequence near = index.nearest(points[i], kEach + 1);
        for (std::size_t k = 1; k < near.size(); ++k)
            links[kEach * i + k - 1] = {distance(points[i], points[near[k]]), i, near[k]};
    });
    std::ranges::stable_sort(links, {}, &Link::length_m);
    return links;
}

/// Joins the nearest points first, each to at most two others, and lists the strings that result.
Sequence strung(const std::vector<Point>& points) {
    std::vector<std::array<std::size_t, 2>> beside(points.size(), {kNone, kNone});
    Sequence other_end(points.size());
    std::iota(other_end.begin(), other_end.end(), std::size_t{0});
    const auto isEnd = [&](std::size_t i) { return beside[i][1] == kNone; };
    for (const auto& [length_m, a, b] : shortestLinks(points)) {
        if (a == b || !isEnd(a) || !isEnd(b) || other_end[a] == b) continue;
        *std::ranges::find(beside[a], kNone) = b;
        *std::ranges::find(beside[b], kNone) = a;
        const std::size_t first = other_end[a];
        const std::size_t last = other_end[b];
        other_end[first] = last;
        other_end[last] = first;
    }
    Sequence order;
    for (std::size_t start = 0; start < points.size(); ++start) {
        if (!isEnd(start) || other_end[start] < start) continue;
        for (std::size_t at = start, before = kNone; at != kNone;) {
            order.push_back(at);
            const std::size_t next = beside[at][beside[at][0] == before ? 1 : 0];
            before = std::exchange(at, next);
        }
    }
    return order;
}

}  // namespace

std::vector<double> stepsAlong(std::span<const RawSample> readings, const Sequence& way) {
    std::vector<double> steps;
    for (std::size_t k = 1; k < way.size(); ++k) {
        const double step_m = distance(readings[way[k - 1]].position, readings[way[k]].position);
        if (step_m > 0) steps.push_back(step_m);
    }
    return steps;
}

bool isTimed(std::span<const RawSample> readings, const Sequence& way) {
    // A sounder may ping twenty times in each second of its log's clock.
    constexpr std::size_t kMostInMoment = 25;
    std::size_t ticks = 0;
    for (std::size_t k = 0; k < way.size(); ++k) {
        if (std::isnan(readings[way[k]].time_s)) return false;
        if (k > 0 && readings[way[k]].time_s > readings[way[k - 1]].time_s) ++ticks;
    }
    return kMostInMoment * ticks >= way.size();
}

bool isInOrder(std::span<const RawSample> readings, const Sequence& way) {
    return isTimed(readings, way) || isPlainlyTrack(readings, way);
}

Sequence settledOrder(std::span<const RawSample> readings) {
    Sequence order = everyOneOf(readings);
    for (Sequence& way : bySensor(readings, order)) {
        const bool has_times = std::isfinite(readings[way.front()].time_s);
        if (has_times || isInOrder(readings, way)) continue;
        const Sequence settled = scrambledOrder(readings, way);
        for (std::size_t k = 0; k < way.size(); ++k) order[way[k]] = settled[k];
    }
    return order;
}

Ways::Ways(std::span<const RawSample> readings, const Sequence& chosen)
    : readings_(readings), along_m_(readings.size()) {
    spacing_ = spacingOf(pick(positionsOf(readings), chosen));
    std::vector<double> steps;
    std::size_t in_order = 0;
    for (Sequence& way : bySensor(readings, chosen)) {
        const bool is_in_order = isInOrder(readings, way);
        if (!is_in_order) {
            way = scrambledOrder(readings, way);
            way = pick(way, strung(positionsOf(pick(readings, way))));
        }
        in_order += is_in_order ? way.size() : 0;
        std::ranges::copy(stepsAlong(readings, way), std::back_inserter(steps));
        ways_.push_back(std::move(way));
    }
    step_m_ = median(std::move(steps));
    // Spot readings may have times too, but the next in time is seldom the next in place.

    const bool follows_on =
        2 * in_order > chosen.size() && step_m_ < kMostNearestInStep * spacing_.step_m;
    if (!(step_m_ > 0) || !(follows_on || spacing_.is_on_tracks)) ways_.clear();

    constexpr double kBetweenWaysM = 1e8;
    double along_m = 0;
    for (const Sequence& way : ways_) {
        along_m += kBetweenWaysM;
        for (std::size_t k = 0; k < way.size(); ++k) {
            if (k > 0)
                along_m += distance(readings[way[k - 1]].position, readings[way[k]].position);
            along_m_[way[k]] = along_m;
        }
    }
}

bool Ways::areSeparatePasses(std::size_t a, std::size_t b) const {
    // No more than a right-angled corner lies between two readings of one pass.
    constexpr double kLongestBend = 1.5;
    const double straight_m = distance(readings_[a].position, readings_[b].position);
    return std::abs(along_m_[a] - along_m_[b]) > kLongestBend * straight_m + gapM() / 2;
}

}  // namespace transect
