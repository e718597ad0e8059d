#include "core/geo/sample_spacing.h"

#include <boost/container_hash/hash.hpp>

#include <unordered_map>

#include "core/base/statistics.h"
#include "core/geo/point_index.h"

namespace transect {
namespace {

/// Fewer samples than this show no pattern.
constexpr std::size_t kLeastForTracks = 30;
/// Random points have gaps of about 3.5 steps, and a square grid has 1.4.
constexpr double kStepsInTrackGap = 4.5;
constexpr std::size_t kProbes = 200;
constexpr int kHeadings = 6;

std::vector<Point> distinct(std::span<const Point> positions) {
    std::vector<Point> points(positions.begin(), positions.end());
    std::ranges::sort(points, {}, [](Point p) { return std::pair(p.x, p.y); });
    points.erase(std::unique(points.begin(), points.end()), points.end());
    return points;
}

/// Walks away from a sample until others come near, and gives the most room on the way. It is
/// infinite if none ever does.
double roomTowards(const PointIndex& index, Point from, Point heading, double step_m,
                   double extent_m) {
    constexpr double kStride = 1.2;
    // A heading is at most 15° off the square to a track, which leaves 0.97 of the way as room.
    constexpr double kStillLeaving = 0.92;
    double room = 0;
    for (double walked = step_m / 2; walked < extent_m; walked *= kStride) {
        const double clearance = index.distanceToNearest(from + walked * heading);
        // Halfway between the sample and what lies ahead, there is the most room.
        if (clearance < kStillLeaving * walked) return std::max(room, (walked + clearance) / 2);
        room = clearance;
    }
    return kInfinity;
}

/// The widest gap that has the sample on its edge, and another gap or other samples opposite.
double gapBeside(const PointIndex& index, Point sample, double step_m, double extent_m) {
    double widest = 0;
    for (int turn = 0; turn < kHeadings; ++turn) {
        const Point heading = direction(kPi * turn / kHeadings);
        const double ahead = roomTowards(index, sample, heading, step_m, extent_m);
        const double behind = roomTowards(index, sample, -1 * heading, step_m, extent_m);
        // The outermost lane has a gap on one side only.
        const bool is_open = std::isinf(ahead) || std::isinf(behind);
        widest = std::max(widest, is_open ? 2 * std::min(ahead, behind) : ahead + behind);
    }
    return widest;
}

SampleSpacing measureSpacing(std::span<const Point> positions) {
    const std::vector<Point> points = distinct(positions);
    if (points.size() < 2) return {};
    const double extent_m = Box::of(points).longerSide();
    const PointIndex index(points);
    // Spread evenly over the ground, so that a boat that lay still does not outvote the rest.
    const std::vector<Point> probes = pick(points, thinned(points, 0, kProbes));

    SampleSpacing spacing{.repeats = 2 * points.size() < positions.size()};
    std::vector<double> steps;
    for (const Point p : probes) steps.push_back(distance(p, points[index.nearest(p, 2).back()]));
    spacing.step_m = median(steps);
    if (!(spacing.step_m > 0)) return {};

    std::vector<double> gaps;
    for (const Point p : probes) {
        const double gap = gapBeside(index, p, spacing.step_m, extent_m);
        if (std::isfinite(gap)) gaps.push_back(gap);
    }
    constexpr double kLoneLineShare = 1.0 / 20;
    constexpr double kThinShare = 0.85;
    const bool is_lone_line = 4 * gaps.size() < probes.size();
    if (is_lone_line) gaps = {std::max(kLoneLineShare * extent_m, 2 * spacing.step_m)};
    spacing.gap_m = median(gaps);
    spacing.wide_gap_m = quantile(gaps, kThinShare);
    spacing.is_on_tracks = points.size() >= kLeastForTracks &&
                           (is_lone_line || spacing.gap_m > kStepsInTrackGap * spacing.step_m);
    return spacing;
}

}  // namespace

SampleSpacing spacingOf(std::span<const Point> positions) {
    // Most steps from a survey to its map ask for this, and a million positions take a third of a
    // second. So each thread remembers its last answer.
    thread_local std::pair<std::size_t, SampleSpacing> last;
    std::size_t hash = positions.size();
    for (const Point p : positions) boost::hash_combine(hash, std::pair(p.x, p.y));
    if (hash != last.first) last = {hash, measureSpacing(positions)};
    return last.second;
}

std::vector<std::size_t> thinned(std::span<const Point> points, double apart_m) {
    std::vector<std::size_t> kept;
    const Box bounds = Box::of(points);
    // The floor keeps the cells' numbers within 32 bits.
    const double cell_m = std::max({apart_m, 1e-9 * bounds.longerSide(), 1e-12});
    std::unordered_multimap<std::int64_t, Point> cells;
    const auto keyOf = [](int column, int row) { return column * (std::int64_t{1} << 32) + row; };
    for (std::size_t i = 0; i < points.size(); ++i) {
        const Point p = points[i];
        if (!kept.empty() && distance(p, points[kept.back()]) < cell_m) continue;
        const int column = floorToInt((p.x - bounds.min.x) / cell_m);
        const int row = floorToInt((p.y - bounds.min.y) / cell_m);
        const auto isCrowdedFrom = [&](int east, int north) {
            const auto [first, last] = cells.equal_range(keyOf(column + east, row + north));
            return std::any_of(first, last,
                               [&](const auto& cell) { return distance(p, cell.second) < cell_m; });
        };
        bool is_crowded = false;
        for (const int east : {0, -1, 1}) {
            for (const int north : {0, -1, 1})
                is_crowded = is_crowded || isCrowdedFrom(east, north);
        }
        if (is_crowded) continue;
        cells.emplace(keyOf(column, row), p);
        kept.push_back(i);
    }
    return kept;
}

std::vector<std::size_t> thinned(std::span<const Point> points, double apart_m, std::size_t most) {
    // No closer spacing can leave few enough, unless the points lie in tight knots.
    const double closest_m =
        points.size() > most ? Box::of(points).longerSide() / real(10 * most) : 0;
    apart_m = std::max(apart_m, closest_m);
    std::vector<std::size_t> kept = thinned(points, apart_m);
    while (kept.size() > most) {
        constexpr double kLeastWidening = 1.15;
        apart_m *= std::max(kLeastWidening, std::sqrt(real(kept.size()) / real(most)));
        kept = pick(kept, thinned(pick(points, kept), apart_m));
    }
    return kept;
}

}  // namespace transect
