#pragma once

#include "core/geo/point.h"

namespace transect {

struct Waypoint {
    Point position;
    /// Readings to take while stopped here. At 0 the robot drives on.
    int samples = 0;
    /// False for a mere turn that the router added.
    bool is_goal = true;

    bool operator==(const Waypoint&) const = default;
};

using Route = std::vector<Waypoint>;

}  // namespace transect
