#pragma once

#include <deque>
#include <functional>

#include "core/mission/setup.h"

namespace transect {

/// Where Return brings a real robot: to its berth, or if it works alone to where it was launched.
inline Point returnPlaceOf(const Setup& setup, int robot) {
    return setup.berths.empty() ? setup.starts[robot] : setup.homeOf(robot);
}

/// Turns a route into one target at a time, each in clear sight of where the vehicle really is.
class Course {
public:
    /// The turns between a position and home.
    using WayHome = std::function<Path(Point from)>;

    /// The setup outlives it.
    Course(const Setup& setup, int robot);

    void follow(const Route& route);
    int waypointsLeft() const { return static_cast<int>(route_.size()); }
    /// Whether it has reached a site, and waits there for readings.
    bool isAtSite() const { return arrived_s_.has_value(); }
    /// Whether it has also come to rest there, so that readings count.
    bool isMeasuring() const { return settled_s_.has_value(); }
    void noteSample() { ++samples_here_; }
    /// Forgets the arrival at a site, from which a robot that was held may have drifted.
    void leaveSite();

    /// Drops the waypoints that have been reached and measured, and gives the next, if any.
    std::optional<Point> goal(Point position, bool is_still, double now_s);
    /// The same, but changes nothing.
    std::optional<Point> nextWaypoint(Point position) const;
    /// `goal` itself, a turn on the way to it, or from outside the area the way back in. Nothing if
    /// no leg from here stays in the area.
    std::optional<Point> stepTowards(Point position, Point goal);
    bool hasReached(Point position, Point place) const {
        return distance(position, place) <= setup_.vehicle.hit_radius_m;
    }
    Point home() const { return returnPlaceOf(setup_, robot_); }

    void setWayHome(WayHome way_home) { way_home_ = std::move(way_home); }
    /// If its route is taken up again, it first comes back to this place.
    void turnForHome(Point position);
    /// The next turn on the way home, or home itself.
    Point homewardGoal(Point position);

    /// Whether a straight leg keeps clear of land.
    bool isSafe(Point from, Point to) const;
    /// From `position` to `goal`, both included, by the turns that stepTowards() would give.
    Path wayTo(Point position, Point goal);
    /// Its next goals: enough to cover `length_m`, but none beyond a site.
    Path goalsAhead(Point position, bool is_homeward, double length_m) const;

    /// Puts these turns before all that it has yet to do, as when it goes round another robot.
    void divert(const Path& turns);
    void dropDiversion() { diversion_.clear(); }
    bool isDiverted() const { return !diversion_.empty(); }
    /// Drops the turns of those that have been reached, and gives the next, if any.
    std::optional<Point> diversionGoal(Point position);
    /// Goes on as if it had reached this one of its goals. Returns whether that was of its route.
    bool giveUp(Point goal);

private:
    Point wayBackIn(Point position);

    const Setup& setup_;
    int robot_;
    /// The area less the part of the clearance that a cut corner must leave.
    Region guarded_;
    std::deque<Waypoint> route_;
    std::optional<double> arrived_s_;
    std::optional<double> settled_s_;
    int samples_here_ = 0;
    /// A turn in hand, and the goal that it leads to.
    std::optional<Segment> detour_;
    /// The turns from that one on, and the goal.
    Path onward_;
    std::deque<Point> diversion_;
    std::optional<Point> way_in_;
    WayHome way_home_;
    std::deque<Point> turns_home_;
    std::optional<Point> left_off_;
};

}  // namespace transect
