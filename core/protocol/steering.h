#pragma once

#include <array>
#include <string>

#include "core/geo/point.h"

namespace transect::nmea {

/// APB and RMB for a vessel at `here` on a leg. All three are longitude and latitude.
std::array<std::string, 2> steer(Point from, Point to, Point here, int waypoint);
/// The same two with the status "void", on which an autopilot leaves its track mode.
std::array<std::string, 2> stopSteering();

}  // namespace transect::nmea
