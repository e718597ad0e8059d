#include "core/link/course.h"

#include "core/geo/region_ops.h"

namespace transect {

Course::Course(const Setup& setup, int robot)
    : setup_(setup),
      robot_(robot),
      guarded_(setup.clearance_m > setup.vehicle.hit_radius_m
                   ? shrunk(setup.area, 0.9 * (setup.clearance_m - setup.vehicle.hit_radius_m))
                   : setup.area) {}

void Course::follow(const Route& route) {
    route_.assign(route.begin(), route.end());
    left_off_.reset();
    leaveSite();
}

void Course::turnForHome(Point position) {
    if (!left_off_ && !route_.empty() && setup_.sensor.on_the_move)
        left_off_ = setup_.router.snap(position, setup_.partOf(robot_));
    const Path turns = way_home_ ? way_home_(position) : Path();
    turns_home_.assign(turns.begin(), turns.end());
}

Point Course::homewardGoal(Point position) {
    while (!turns_home_.empty() && hasReached(position, turns_home_.front()))
        turns_home_.pop_front();
    return turns_home_.empty() ? home() : turns_home_.front();
}

void Course::leaveSite() {
    arrived_s_.reset();
    settled_s_.reset();
}

std::optional<Point> Course::goal(Point position, bool is_still, double now_s) {
    // In a current or in waves a boat never comes wholly to rest.
    constexpr double kLongestSettlingS = 8;
    if (left_off_ && !hasReached(position, *left_off_)) return left_off_;
    left_off_.reset();
    while (!route_.empty()) {
        const Waypoint& next = route_.front();
        if (!arrived_s_ && !hasReached(position, next.position)) return next.position;
        if (!arrived_s_) arrived_s_ = now_s;
        const bool may_measure =
            setup_.sensor.on_the_move || is_still || now_s - *arrived_s_ > kLongestSettlingS;
        if (!settled_s_ && may_measure) {
            settled_s_ = now_s;
            samples_here_ = 0;
        }
        const bool is_measured = settled_s_ && samples_here_ >= next.samples &&
                                 now_s - *settled_s_ >= next.samples * setup_.sensor.sample_time_s;
        if (next.samples > 0 && !is_measured) return next.position;
        route_.pop_front();
        leaveSite();
    }
    return {};
}

std::optional<Point> Course::nextWaypoint(Point position) const {
    if (left_off_ && !hasReached(position, *left_off_)) return left_off_;
    for (const Waypoint& waypoint : route_) {
        if (!hasReached(position, waypoint.position)) return waypoint.position;
    }
    return {};
}

bool Course::isSafe(Point from, Point to) const {
    const Region& water = guarded_.contains(from) ? guarded_ : setup_.area;
    return water.contains(from) && water.isClear(from, to);
}

Point Course::wayBackIn(Point position) {
    // The target stays put while it is near, so that the autopilot does not begin anew each time.
    const Point nearest = setup_.router.snap(position, setup_.partOf(robot_));
    if (!way_in_ || !hasReached(nearest, *way_in_)) way_in_ = nearest;
    return *way_in_;
}

std::optional<Point> Course::stepTowards(Point position, Point goal) {
    if (!setup_.area.contains(position)) return wayBackIn(position);
    if (isSafe(position, goal)) return goal;
    if (detour_ && detour_->to == goal && !hasReached(position, detour_->from) &&
        isSafe(position, detour_->from))
        return detour_->from;
    const Router& router = setup_.router;
    const Path way =
        router.path(router.snap(position, setup_.partOf(robot_)), goal).value_or(Path());
    const auto turn =
        std::find_if(way.rbegin(), way.rend(), [&](Point p) { return isSafe(position, p); });
    if (turn == way.rend()) return {};
    detour_ = {*turn, goal};
    return *turn;
}

}  // namespace transect
