#pragma once

#include "core/geo/region.h"

namespace transect {

/// An outline with few enough vertices for an autopilot to store.
struct Fence {
    /// Less land than this is only rounding.
    static constexpr double kRoundingM2 = 0.5;

    Polygon outline;
    /// The land and keep-outs that it could not leave outside.
    double land_m2 = 0;
};

/// A fence around a route that keeps `clearance_m` from every edge of `area`. The route is always
/// inside it, with three quarters of that clearance to spare, since a breach starts a failsafe.
/// To save vertices it first gives up water that the route does not use, and takes in land only
/// when that is not enough.
Fence fenceAround(const Region& area, const Path& route, double clearance_m, int most_vertices);

}  // namespace transect
