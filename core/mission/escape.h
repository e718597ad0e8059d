#pragma once

#include "core/mission/fleet.h"

namespace transect {

/// How a robot that cannot stop and turn stays out of trouble: it keeps to its route for a while,
/// and then circles at its tightest.
struct Escape {
    Route lead;
    /// Once round, back to the end of the lead.
    Route loop;
    Disk circle;
};

/// Those to the left and to the right after about `along_m` of the route, if the router has room.
std::vector<Escape> escapesAfter(const Router& router, const Pose& pose,
                                 std::span<const Waypoint> route, double along_m);

}  // namespace transect
