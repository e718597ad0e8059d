#pragma once

#include "core/geo/point.h"

namespace transect {

struct Waypoint {
    Point position;
    /// Readings to take while stopped here. At 0 the robot drives on.
    int samples = 0;
    /// False for a mere turn that the router added.
    bool is_goal = true;
    /// Of the arc that leads here, as in `Arc`.
    double curvature = 0;

    bool operator==(const Waypoint&) const = default;
};

using Route = std::vector<Waypoint>;

inline Path pathOf(std::span<const Waypoint> route) {
    Path path;
    for (const Waypoint& waypoint : route) path.push_back(waypoint.position);
    return path;
}

inline Route goalsAlong(std::span<const Point> path) {
    Route goals;
    for (const Point p : path) goals.push_back({p});
    return goals;
}

}  // namespace transect
