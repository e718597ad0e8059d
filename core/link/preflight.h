#pragma once

#include "core/link/helm_view.h"
#include "core/mission/setup.h"

namespace transect {

/// What the helm knows beyond its view.
struct Readiness {
    bool has_fresh_fix = false;
    bool has_fresh_reading = false;
    /// Zero for a robot that turns on the spot.
    double turn_radius_m = 0;
    /// Where it would head first, if that is known yet.
    std::optional<Point> first_target;
};

/// The checks of a robot's link, arming, fix, sensor, clearance and turning room.
std::vector<Check> preflight(const HelmView& robot, const Readiness& readiness, const Setup& setup);

}  // namespace transect
