#pragma once

#include "core/geo/dubins.h"
#include "core/mission/fleet.h"

namespace transect {

struct FoundWay {
    Route route;
    /// The robot has to turn tighter than its radius to get on to it.
    bool is_too_tight = false;
};

/// That of a robot which has driven `route`, which must not be empty.
Stance stanceAfter(Point from, std::span<const Waypoint> route);

Pose poseAfter(Pose pose, std::span<const Waypoint> route);

/// About the first `along_m` of a route. An arc is kept whole, since the heading is known only at
/// its ends.
Route leadOf(Point from, std::span<const Waypoint> route, double along_m);
/// The waypoints that come after that.
std::span<const Waypoint> restAfter(Point from, std::span<const Waypoint> route, double along_m);

/// The route on which a robot passes `goals`, from where it is and how it is heading. `from` is the
/// navigable point nearest to it. If it has no room to turn yet, it first swings wide, or keeps to
/// `present`, the rest of its old route.
FoundWay findWay(const Router& router, const Pose& pose, Point from,
                 std::span<const Waypoint> goals, std::span<const Waypoint> present);

/// The rest of `present` under a router that knows of a new obstacle on it. Goals that lie in an
/// obstacle within `near_m` of the robot are left out.
FoundWay findDetour(const Router& router, const Pose& pose, Point from,
                    std::span<const Waypoint> present, double near_m);

}  // namespace transect
