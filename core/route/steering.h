#pragma once

#include "core/geo/router.h"
#include "core/route/waypoint.h"

namespace transect {

/// Straight legs from a navigable point through the goals, each moved into the water that can be
/// reached from there.
Route legsThrough(const Router& router, Point from, std::span<const Waypoint> goals);

struct Departure {
    Point position;
    /// Nothing if the vehicle can still be pointed anywhere.
    std::optional<double> heading;
};

enum class Ending {
    Anyhow,
    /// With room to turn, so that another route can follow.
    AbleToGoOn,
};

/// A route along `legs` that never turns tighter than the router's radius, and stays inside its
/// turning room. It passes through each waypoint that has samples, and the last, if any such route
/// is found. It cuts other corners rather than loop round them. It is empty if the vehicle cannot
/// get away at all.
Route steered(const Router& router, const Departure& departure, const Route& legs, Ending ending);

/// The same, but it ends at the last waypoint with this heading, or else is empty.
Route steeredOnTo(const Router& router, const Departure& departure, const Route& legs,
                  double heading);

}  // namespace transect
