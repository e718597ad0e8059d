#pragma once

#include <deque>

#include "core/mission/setup.h"

namespace transect {

/// Turns a route into one target at a time, each in clear sight of where the vehicle really is.
class Course {
public:
    /// The setup outlives it.
    Course(const Setup& setup, int robot);

    void follow(const Route& route);
    int waypointsLeft() const { return static_cast<int>(route_.size()); }
    void noteSample() { ++samples_here_; }

    /// Drops the waypoints that have been reached and measured, and gives the next, if any.
    std::optional<Point> goal(Point position, double now_s);
    /// `goal` itself, or a turn on the way to it. Nothing if no leg from here stays in the area.
    std::optional<Point> stepTowards(Point position, Point goal);
    bool hasReached(Point position, Point place) const {
        return distance(position, place) <= setup_.vehicle.hit_radius_m;
    }
    Point home() const { return setup_.starts[robot_]; }

private:
    bool isSafe(Point from, Point to) const;

    const Setup& setup_;
    int robot_;
    /// The area less the part of the clearance that a cut corner must leave.
    Region guarded_;
    std::deque<Waypoint> route_;
    std::optional<double> arrived_s_;
    int samples_here_ = 0;
    /// A turn in hand, and the goal that it leads to.
    std::optional<Segment> detour_;
};

}  // namespace transect
