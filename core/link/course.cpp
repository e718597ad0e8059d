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
    arrived_s_.reset();
}

std::optional<Point> Course::goal(Point position, double now_s) {
    for (; !route_.empty(); route_.pop_front(), arrived_s_.reset()) {
        const Waypoint& next = route_.front();
        if (!arrived_s_ && hasReached(position, next.position))
            std::tie(arrived_s_, samples_here_) = std::pair(now_s, 0);
        if (!arrived_s_ || samples_here_ < next.samples ||
            now_s - *arrived_s_ < next.samples * setup_.sensor.sample_time_s)
            return next.position;
    }
    return {};
}

bool Course::isSafe(Point from, Point to) const {
    const Region& water = guarded_.contains(from) ? guarded_ : setup_.area;
    return water.contains(from) && water.isClear(from, to);
}

std::optional<Point> Course::stepTowards(Point position, Point goal) {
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
