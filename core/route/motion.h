#pragma once

#include "core/geo/current.h"

namespace transect {

/// How fast a vehicle gets along. It holds its track by heading partly into the current, as an
/// autopilot does.
struct Motion {
    /// A current that is nearly as fast as the vehicle leaves it no way to steer.
    static constexpr double kMostCurrentShare = 0.9;

    /// Through the water.
    double speed_mps = 2;
    Current current;

    /// Over the ground, along the unit vector `course`.
    double groundSpeedMps(Point place, Point course) const;
    double timeS(Point from, Point to) const;
    double timeS(std::span<const Point> path) const;
    /// The tightest turn over the ground that it can hold all round, given that in still water.
    double groundRadiusM(double turn_radius_m, const Region& area) const;
};

}  // namespace transect
