#pragma once

#include "core/mission/algorithm.h"
#include "core/mission/depth_guard.h"
#include "core/mission/homing.h"
#include "core/mission/world.h"

namespace transect {

/// Turns goals into the routes that a fleet follows, and overrules them to keep a robot off the
/// shoals or to bring it home.
class Navigator {
public:
    /// All three outlive it. `poses` are the latest, and it sets their count of waypoints.
    Navigator(const World& world, Fleet& fleet, std::span<Pose> poses);

    RobotView viewOf(int robot, double time_s);
    void obey(const Order& order, RobotView& view);
    void keepOffShoals(Situation& now);
    void sendHome(int robot, RobotView& view);

    /// Null before the first.
    const std::shared_ptr<const Route>& routeOf(int robot) const { return routes_[robot]; }
    std::vector<Disk> shoals() const;
    Warnings warnings() const;

private:
    std::span<const Waypoint> routeAhead(int robot) const;
    void send(int robot, FoundWay way, RobotView& view);

    const Setup& setup_;
    Fleet& fleet_;
    std::span<Pose> poses_;
    std::vector<std::shared_ptr<const Route>> routes_;
    std::optional<DepthGuard> depth_guard_;
    /// One for each robot, if they are to end at home.
    std::vector<Homing> homing_;
    std::vector<bool> is_homeward_;
    int tight_turns_ = 0;
};

}  // namespace transect
