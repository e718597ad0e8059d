#include "core/route/sweep.h"

#include "core/geo/point_index.h"
#include "core/route/steering.h"

namespace transect {
namespace {

// In lane spacings.
/// A track this near to a line stands for it. Under a whole one, it cannot stand for the next too.
constexpr double kLeastBeside = 0.25;
constexpr double kMostBeside = 0.75;
constexpr double kProbeStep = 0.1;
/// A shorter stretch is where a track only crossed the line, and is not worth leaving out.
constexpr double kShortestFinished = 0.7;

/// A lane's ends, and for a vehicle that swings wide a point near each that holds it on the line.
Path pointsOf(const Segment& lane, double turn_radius_m) {
    const double share = turn_radius_m / 2 / lane.length();
    if (!(share > 0 && share < 0.3)) return {lane.from, lane.to};
    return {lane.from, lerp(lane.from, lane.to, share), lerp(lane.to, lane.from, share), lane.to};
}

/// Along a line, in metres from its start.
struct Stretch {
    double from_m = 0;
    double to_m = 0;
};

/// Where all of a strip of `half_width_m` about the line is within `reach_m` of a sample.
std::vector<Stretch> coveredStretches(const Segment& line, const PointIndex& done, double step_m,
                                      double half_width_m, double reach_m) {
    const Point aside = half_width_m * direction(angleOf(line.to - line.from) + kPi / 2);
    const int steps = std::max(1, ceilToInt(line.length() / step_m));
    std::vector<Stretch> covered;
    bool was_covered = false;
    for (int step = 0; step <= steps; ++step) {
        const double share = real(step) / steps;
        const Point centre = lerp(line.from, line.to, share);
        const bool is_covered =
            std::ranges::all_of(std::array{centre, centre + aside, centre - aside},
                                [&](Point p) { return done.distanceToNearest(p) <= reach_m; });
        const double along_m = step == steps ? line.length() : share * line.length();
        if (is_covered && !was_covered) covered.push_back({along_m, along_m});
        if (is_covered) covered.back().to_m = along_m;
        was_covered = is_covered;
    }
    return covered;
}

void addUnfinished(const Segment& line, double spacing_m, const PointIndex& done,
                   double half_width_m, double beside_m, std::vector<Segment>& left) {
    const double length_m = line.length();
    const double reach_m = half_width_m + beside_m;
    // A sample covers this much of the line before and behind it.
    const double overhang_m = std::sqrt(square(reach_m) - square(half_width_m));
    const auto at = [&](double along_m) { return lerp(line.from, line.to, along_m / length_m); };
    std::optional<double> open_from_m;
    for (Stretch stretch :
         coveredStretches(line, done, kProbeStep * spacing_m, half_width_m, reach_m)) {
        if (stretch.from_m == 0 && stretch.to_m == length_m) return;
        if (stretch.from_m > 0) stretch.from_m += overhang_m;
        if (stretch.to_m < length_m) stretch.to_m -= overhang_m;
        if (stretch.to_m - stretch.from_m < kShortestFinished * spacing_m) continue;
        if (stretch.from_m > 0) left.push_back({at(open_from_m.value_or(0)), at(stretch.from_m)});
        open_from_m = stretch.to_m;
    }
    if (!open_from_m) {
        left.push_back(line);
    } else if (*open_from_m < length_m) {
        left.push_back({at(*open_from_m), line.to});
    }
}

}  // namespace

std::vector<Path> sweepPaths(const Router& router, std::span<const Point> starts,
                             std::span<const Segment> shore, const std::vector<Segment>& lanes,
                             std::span<const Ability> abilities) {
    Path corners;
    for (const Segment& piece : shore) corners.insert(corners.end(), {piece.from, piece.to});
    corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
    const Point from = corners.empty() ? starts.front() : corners.back();
    for (const Segment& lane : orderLanes(router, lanes, from, false))
        std::ranges::copy(pointsOf(lane, router.turnRadiusM()), std::back_inserter(corners));
    if (corners.empty()) corners = {from};
    const Path sweep = pathOf(legsThrough(router, corners.front(), goalsAlong(corners)));
    return shareSweep(router, sweep, starts, abilities);
}

double lengthOf(std::span<const Segment> lines) {
    double length_m = 0;
    for (const Segment& line : lines) length_m += line.length();
    return length_m;
}

std::vector<Segment> uncoveredLines(std::span<const Segment> lines, const LanePattern& pattern,
                                    std::span<const Point> done) {
    if (done.empty()) return {lines.begin(), lines.end()};
    const PointIndex index(std::vector(done.begin(), done.end()));
    const double spacing_m = pattern.spacing_m;
    std::vector<Segment> left;
    for (const Segment& line : lines) {
        const bool is_lane =
            std::abs(cross(line.to - line.from, direction(pattern.angle))) < 0.01 * line.length();
        addUnfinished(line, spacing_m, index, is_lane ? spacing_m / 2 : 0, kLeastBeside * spacing_m,
                      left);
    }
    return left;
}

std::vector<Segment> undrivenLines(std::span<const Segment> lines, double spacing_m,
                                   std::span<const Point> done, double wander_m, double step_m) {
    if (done.empty()) return {lines.begin(), lines.end()};
    const PointIndex index(std::vector(done.begin(), done.end()));
    const double beside_m = std::clamp(wander_m, kLeastBeside * spacing_m, kMostBeside * spacing_m);
    std::vector<Segment> left;
    // A line that was driven whole still lacks up to a reading at its end, and a cut corner.
    constexpr double kCornerShare = 0.2;
    const double stub_m = step_m + kCornerShare * spacing_m;
    for (const Segment& line : lines) {
        std::vector<Segment> pieces;
        addUnfinished(line, spacing_m, index, 0, beside_m, pieces);
        std::ranges::copy_if(pieces, std::back_inserter(left), [&](const Segment& piece) {
            return piece.length() >= std::min(stub_m, line.length());
        });
    }
    return left;
}

}  // namespace transect
