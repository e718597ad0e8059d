#include "core/mission/escape.h"

#include "core/geo/dubins.h"
#include "core/mission/way_finding.h"

namespace transect {
namespace {

std::optional<Route> loopFrom(const Stance& start, double curvature, const Region& room) {
    // As fine as any other turn of a route.
    constexpr int kChords = 24;
    const double chord_m = 2 * kPi / std::abs(curvature) / kChords;
    Route loop;
    Point from = start.position;
    for (int chord = 1; chord <= kChords; ++chord) {
        const Point to = after(start, {curvature, chord * chord_m}).position;
        if (!room.isClear(from, to)) return std::nullopt;
        loop.push_back({to, 0, false, curvature});
        from = to;
    }
    return loop;
}

}  // namespace

std::vector<Escape> escapesAfter(const Router& router, const Pose& pose,
                                 std::span<const Waypoint> route, double along_m) {
    const Route lead = leadOf(pose.position, route, along_m);
    const Stance start =
        lead.empty() ? Stance{pose.position, pose.heading} : stanceAfter(pose.position, lead);
    const double radius_m = router.turnRadiusM();
    std::vector<Escape> escapes;
    for (const double side : {1.0, -1.0}) {
        const std::optional<Route> loop = loopFrom(start, side / radius_m, router.turningRoom());
        const Point centre = start.position + radius_m * direction(start.heading + side * kPi / 2);
        if (loop) escapes.push_back({lead, *loop, {centre, radius_m}});
    }
    return escapes;
}

}  // namespace transect
