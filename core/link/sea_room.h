#pragma once

#include "core/geo/region.h"

namespace transect {

/// A robot that has drifted this far out of the area may still be started, and drives back first.
constexpr double kReentryM = 10;

/// Zero inside.
double distanceOutside(const Region& area, Point position);

/// Whether a boat that has to make way to turn can come round from `heading` to face `goal`
/// without leaving the area, or going further out than it is.
bool hasRoomToTurn(const Region& area, Point position, double heading, Point goal, double radius_m);

}  // namespace transect
