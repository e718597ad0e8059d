#pragma once

#include "core/mission/fleet.h"

namespace transect {

/// Knows how far a robot can still go, if it is to end at the depot with its reserve.
class Homing {
public:
    Homing(const Setup& setup, int robot) : setup_(setup), robot_(robot) {}

    /// 0 or less once it has to turn for home.
    double spareM(const Pose& pose, double time_s);

private:
    double spareWithin(const Pose& pose, double time_s, double detour_m) const;

    const Setup& setup_;
    int robot_;
    /// The way home, as found when the robot had gone `found_at_m`.
    double way_m_ = 0;
    double way_s_ = 0;
    double way_cost_m_ = 0;
    double found_at_m_ = -kInfinity;
};

}  // namespace transect
