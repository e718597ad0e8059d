#pragma once

#include "core/mission/depth_guard.h"

namespace transect {

/// Knows how far a robot can still go, if it is to end at home with its reserve.
class Homing {
public:
    /// The setup is the robot's own. The guard may be null. Both outlive this.
    Homing(const Setup& setup, int robot, const DepthGuard* guard = nullptr)
        : setup_(setup), robot_(robot), guard_(guard) {}

    /// 0 or less once it has to turn for home. `route` is what it has ahead.
    double spareM(const Pose& pose, double time_s, std::span<const Waypoint> route);
    /// How long a route that ends at home may be, for a robot with `spare_m` beyond its way home,
    /// and with `route_m` of its route left.
    static double longestRouteM(const Setup& setup, double spare_m, double way_m, double route_m);
    /// Its route or the shoals have changed, so the way home may have too.
    void forgetWay() { found_at_m_ = -kInfinity; }

private:
    /// How far it goes before its way home is found afresh.
    double staleM() const;
    /// Whether a route ends at home within the budget, so that it need not be broken off.
    bool leadsHome(const Pose& pose, std::span<const Waypoint> route) const;
    double spareOnWayHome(const Pose& pose, double time_s, std::span<const Waypoint> route);
    Path straightWay(const Pose& pose) const;
    Path steeredWay(const Pose& pose, std::span<const Waypoint> route) const;
    /// The steered way from here, or from a little further on if that is much longer.
    Path dearestWay(const Pose& pose, std::span<const Waypoint> route) const;
    void takeWay(const Path& way);
    double spareWithin(const Pose& pose, double time_s, double detour_m) const;

    const Setup& setup_;
    int robot_;
    const DepthGuard* guard_;
    /// The way home, as found when the robot had gone `found_at_m`.
    double way_m_ = 0;
    double way_s_ = 0;
    double way_cost_m_ = 0;
    double found_at_m_ = -kInfinity;
};

/// How far a robot can go from its start, with all its budget and all the time.
double freshRangeM(const Setup& setup, int robot);

}  // namespace transect
