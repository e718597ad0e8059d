#include "core/algorithms/refine/alternate_lanes.h"

#include "core/route/lanes.h"
#include "core/route/steering.h"

namespace transect::refine {
namespace {

/// Lanes stop this many spacings short of the edge. The ways between them then run along it, and
/// survey it.
constexpr double kInset = 0.45;
/// The outer lanes lie this many spacings from the edge, since a map errs more beyond its last lane
/// than between two.
constexpr double kOuterGap = 0.25;

}  // namespace

AlternateLanes::AlternateLanes(Router router, std::span<const Point> starts, double range_m,
                               double angle)
    : router_(std::move(router)), angle_(angle) {
    const Region water(
        {router_.navigable().parts().at(router_.navigable().partAt(starts.front()))});
    const double width_m = widthAcross(water, angle);
    // The second pass begins where the first ends, and so spends less on getting there.
    constexpr double kFirstShare = 0.53;
    for (int lanes = roundToInt(
             width_m / patternForBudget(router_, starts, range_m, {.angle = angle}).spacing_m);
         lanes > 0; --lanes) {
        spacing_m_ = width_m / (lanes - 1 + 2 * kOuterGap);
        const Paths paths = pathsOf(0, starts);
        double longest_m = 0;
        for (std::size_t robot = 0; robot < paths.size(); ++robot)
            longest_m = std::max(longest_m, router_.distance(starts[robot], paths[robot].front()) +
                                                pathLength(paths[robot]));
        if (longest_m <= kFirstShare * range_m) return;
    }
}

Paths AlternateLanes::pathsOf(int pass, std::span<const Point> starts) const {
    const int part = router_.navigable().partAt(starts.front());
    std::vector<Segment> lanes =
        laneSegments(router_, part, {spacing_m_, angle_, kInset * spacing_m_});
    const Point first = lanes.empty() ? starts.front() : lanes.front().from;
    std::erase_if(lanes, [&](const Segment& lane) {
        const int number =
            roundToInt(std::abs(cross(direction(angle_), lane.from - first)) / spacing_m_);
        return number % 2 != pass;
    });
    Path corners;
    for (const Segment& lane : orderLanes(router_, lanes, starts.front(), false))
        corners.insert(corners.end(), {lane.from, lane.to});
    if (corners.empty()) corners = {first, first};
    return shareSweep(router_, pathOf(legsThrough(router_, corners.front(), goalsAlong(corners))),
                      starts);
}

}  // namespace transect::refine
