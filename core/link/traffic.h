#pragma once

#include <functional>
#include <optional>

#include "core/geo/region.h"

namespace transect {

/// What one robot is doing, as far as the others need to know.
struct Passage {
    enum class Role {
        /// It is held, or steered by a person, and so takes no advice.
        Unsteered,
        /// It is being driven, but has nowhere to go.
        Idle,
        Measuring,
        UnderWay,
    };

    Role role = Role::Unsteered;
    /// NaN if it is not known.
    Point position{kNoValue, kNoValue};
    Point velocity_mps;
    /// Of that position.
    double age_s = 0;
    double separation_m = 0;
    /// That of its way.
    double speed_mps = 0;
    /// Where it means to go, from its position on, and which of those points is its next goal.
    Path way;
    std::size_t goal = 0;
    /// Where it may be sent.
    Region water;
    /// Whether it can drive straight to a place, and come round there.
    std::function<bool(Point)> can_reach;
};

/// What a robot is to do about the others.
struct Advice {
    /// It goes there, and no further, for as long as this is set.
    std::optional<Point> wait_at;
    /// Said once: where it has left its way, and should take it up again.
    std::optional<Point> rejoin_at;
    /// Said once: the turns that lead it round a robot that lies still.
    Path detour;
    /// Its earlier detours have come to lead it back and forth, so it is to drop their turns.
    bool drops_turns = false;
    /// A goal on which another robot lies for good.
    std::optional<Point> taken_goal;
    /// It has waited for so long that only the user can help.
    bool is_stuck = false;
    /// The robot that all this is about.
    int other = -1;
};

/// Keeps robots apart while their missions go on. There are three rules:
///
/// 1. Where two ways would meet, the later robot waits, and steps aside if it lies in the way. If
///    it has no room to, the two change parts.
/// 2. A robot goes round one that lies still. If there is no way round, an idle one makes room.
/// 3. Whatever else holds, a robot stops while it can still do so clear of where the others can.
class Traffic {
public:
    /// How much of its way a robot has to show.
    static double lookAheadM(double speed_mps, double separation_m);

    /// For each robot. Call it many times a second, with the robots in the same order.
    std::vector<Advice> advise(std::vector<Passage> robots, double now_s);

private:
    /// What is remembered of one robot.
    struct Manoeuvre {
        /// Where it comes to rest, from the moment at which it began to wait.
        std::optional<Point> stop;
        /// Where it waits for others to pass, which may be that same place.
        std::optional<Point> refuge;
        /// The robot that has made it stop, by the third rule.
        std::optional<int> blocker;
        /// Where and when it was last seen to get anywhere.
        Point headway;
        double headway_s = kInfinity;
        double detour_tried_s = -kInfinity;
        double turns_dropped_s = -kInfinity;
        double promoted_s = -kInfinity;
    };

    Advice adviceFor(int robot);
    /// The robots that it knows the place of.
    std::vector<int> others(int robot) const;
    bool precedes(int robot, int other) const;
    bool liesStill(int robot, int seen_by) const;
    /// Those of the others that are on the move, and will not give way to it.
    std::vector<int> standingOn(int robot) const;
    bool waysMeet(int robot, int other, double room_m) const;
    /// The first robot that driving this leg would bring it too close to.
    std::optional<int> blockerOf(int robot, const Segment& leg) const;
    Point stopOf(int robot);

    void giveWay(int robot, Advice& advice);
    bool isRefuge(int robot, Point place, double ahead_share) const;
    std::optional<Point> findRefuge(int robot, int other);
    void promote(int robot, int over);
    void goRound(int robot, Advice& advice);
    Path detourRound(int robot, Point exit, double radius_m) const;
    void brake(int robot, Advice& advice);
    void watchHeadway(int robot, Advice& advice);

    /// How close a robot may plan to come when it stops, and when it passes.
    double stoppingRoomM() const;
    double passingRoomM() const;

    std::vector<Passage> robots_;
    std::vector<Manoeuvre> manoeuvres_;
    /// The robots, by their right of way.
    std::vector<int> precedence_;
    /// The greatest that any of them asks for.
    double separation_m_ = 0;
    double now_s_ = 0;
};

}  // namespace transect
