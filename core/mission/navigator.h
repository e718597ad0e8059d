#pragma once

#include "core/mission/algorithm.h"
#include "core/mission/depth_guard.h"
#include "core/mission/homing.h"
#include "core/mission/stop_reason.h"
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
    /// It has a fresh battery. If it was sent home, it goes back to where it left its route.
    void renew(int robot);
    /// A robot that has failed stops, and gets no route until it is taken back.
    void setFailed(int robot, bool has_failed);

    /// Null before the first.
    const std::shared_ptr<const Route>& routeOf(int robot) const { return charges_[robot].route; }
    std::vector<Disk> shoals() const;
    /// With a reason, they also name each robot that the mission has not brought home in time.
    Warnings warnings(std::optional<StopReason> reason) const;

private:
    std::span<const Waypoint> routeAhead(int robot) const;
    void send(int robot, FoundWay way, RobotView& view);

    void noteDepths(std::span<const Sample> samples);
    std::optional<std::string> homecomingFault(const Pose& pose, StopReason reason) const;

    /// What it knows of one robot.
    struct Charge {
        /// As this robot has it.
        Setup setup;
        bool has_failed = false;
        std::shared_ptr<const Route> route;
        /// If it is to end at home.
        std::optional<Homing> homing;
        bool is_homeward = false;
        /// When it last had a route.
        double under_way_s = 0;
        /// The goals that it had when it was sent home.
        Route owed;
        /// It has sounded enough depth, and so has left the shallows of its launch.
        bool is_afloat = false;
        /// Its least sounding since, in metres, if that was under the least depth.
        std::optional<Sample> breach;
    };

    const Setup& setup_;
    Fleet& fleet_;
    std::span<Pose> poses_;
    std::vector<Charge> charges_;
    /// It looks as far ahead as the fastest robot needs.
    std::optional<DepthGuard> depth_guard_;
    std::size_t depths_noted_ = 0;
    int tight_turns_ = 0;
};

}  // namespace transect
