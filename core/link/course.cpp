#include "core/link/course.h"

#include <utility>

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
    diversion_.clear();
    left_off_.reset();
    leaveSite();
}

void Course::turnForHome(Point position) {
    diversion_.clear();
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
    onward_.assign(std::prev(turn.base()), way.end());
    return *turn;
}

Path Course::wayTo(Point position, Point goal) {
    const Point step = stepTowards(position, goal).value_or(position);
    if (step == goal || onward_.empty() || onward_.front() != step) return {position, step};
    Path way = onward_;
    way.insert(way.begin(), position);
    return way;
}

Path Course::goalsAhead(Point position, bool is_homeward, double length_m) const {
    Path goals;
    const auto add = [&](Point goal) {
        if (goals.empty() && hasReached(position, goal)) return;
        length_m -= distance(goals.empty() ? position : goals.back(), goal);
        goals.push_back(goal);
    };
    std::ranges::for_each(diversion_, add);
    if (is_homeward) {
        std::ranges::for_each(turns_home_, add);
        add(home());
        return goals;
    }
    if (left_off_) add(*left_off_);
    for (const Waypoint& waypoint : route_) {
        add(waypoint.position);
        if (length_m < 0 || waypoint.samples > 0) break;
    }
    return goals;
}

void Course::divert(const Path& turns) {
    for (auto turn = turns.rbegin(); turn != turns.rend(); ++turn)
        diversion_.push_front(setup_.router.snap(*turn, setup_.partOf(robot_)));
}

std::optional<Point> Course::diversionGoal(Point position) {
    while (isDiverted() && hasReached(position, diversion_.front())) diversion_.pop_front();
    return isDiverted() ? std::optional(diversion_.front()) : std::nullopt;
}

bool Course::giveUp(Point goal) {
    const auto dropThrough = [](auto& goals, auto found) {
        if (found == goals.end()) return false;
        goals.erase(goals.begin(), std::next(found));
        return true;
    };
    if (dropThrough(diversion_, std::ranges::find(diversion_, goal))) return false;
    if (dropThrough(turns_home_, std::ranges::find(turns_home_, goal))) return false;
    if (std::exchange(left_off_, {}) == goal) return false;
    return dropThrough(route_, std::ranges::find(route_, goal, &Waypoint::position));
}

}  // namespace transect
