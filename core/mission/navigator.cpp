#include "core/mission/navigator.h"

#include "core/field/length_unit.h"

namespace transect {

Navigator::Navigator(const World& world, Fleet& fleet, std::span<Pose> poses)
    : setup_(world.setup),
      fleet_(fleet),
      poses_(poses),
      routes_(poses.size()),
      is_homeward_(poses.size()) {
    if (setup_.vehicle.least_depth_m && setup_.sensor.on_the_move)
        depth_guard_.emplace(setup_, metresInDepthUnit(world.quantity.unit));
    for (int robot = 0; robot < setup_.robots() && setup_.vehicle.reserve; ++robot)
        homing_.emplace_back(setup_, robot);
}

RobotView Navigator::viewOf(int robot, double time_s) {
    const Pose& pose = poses_[robot];
    const double range_in_time = (setup_.time_limit_s - time_s) * setup_.vehicle.speed_mps;
    double range_m = std::min(setup_.vehicle.budget_m - pose.spent_m, range_in_time);
    if (!homing_.empty()) range_m = is_homeward_[robot] ? 0 : homing_[robot].spareM(pose, time_s);
    return {setup_.router.snap(pose.position, setup_.partOf(robot)), range_m, pose.waypoints_left,
            routeAhead(robot)};
}

std::span<const Waypoint> Navigator::routeAhead(int robot) const {
    const std::shared_ptr<const Route>& route = routes_[robot];
    if (!route) return {};
    return std::span(*route).last(
        std::min<std::size_t>(route->size(), poses_[robot].waypoints_left));
}

void Navigator::obey(const Order& order, RobotView& view) {
    if (!std::ranges::all_of(order.goals, isFinite, &Waypoint::position))
        fail("the algorithm gave a goal that is not a position");
    const Pose& pose = poses_[order.robot];
    const std::span<const Waypoint> present = routeAhead(order.robot);
    FoundWay way = depth_guard_
                       ? depth_guard_->wayThrough(pose, view.position, order.goals, present)
                       : findWay(setup_.router, pose, view.position, order.goals, present);
    send(order.robot, std::move(way), view);
}

void Navigator::send(int robot, FoundWay way, RobotView& view) {
    if (way.is_too_tight) ++tight_turns_;
    fleet_.follow(robot, way.route);
    poses_[robot].waypoints_left = view.waypoints_left = static_cast<int>(way.route.size());
    routes_[robot] = std::make_shared<const Route>(std::move(way.route));
    view.route = routeAhead(robot);
}

void Navigator::keepOffShoals(Situation& now) {
    if (!depth_guard_) return;
    depth_guard_->follow(now.samples);
    for (const Pose& pose : poses_) {
        RobotView& view = now.robots[pose.robot];
        // The depot is where the user has said that a robot can go, however shallow it is.
        const bool is_landing = is_homeward_[pose.robot] &&
                                depth_guard_->isLanding(pose.position, setup_.homeOf(pose.robot));
        if (is_landing) continue;
        std::optional<FoundWay> detour = depth_guard_->detourFrom(pose, view.position, view.route);
        if (detour) send(pose.robot, std::move(*detour), view);
    }
}

void Navigator::sendHome(int robot, RobotView& view) {
    if (is_homeward_[robot]) return;
    is_homeward_[robot] = true;
    obey({robot, {{setup_.homeOf(robot)}}}, view);
}

std::vector<Disk> Navigator::shoals() const {
    return depth_guard_ ? depth_guard_->shoals() : std::vector<Disk>();
}

Warnings Navigator::warnings() const {
    Warnings warnings;
    if (tight_turns_ > 0)
        warnings.push_back(fmt::format(
            "A robot had no room for its turning radius, and was sent on all the same: {} times.",
            tight_turns_));
    if (depth_guard_ && depth_guard_->loops() > 0)
        warnings.push_back(
            fmt::format("A robot found no way past a shoal, and circled beside it: {} times.",
                        depth_guard_->loops()));
    if (setup_.vehicle.least_depth_m && !depth_guard_)
        warnings.emplace_back(
            "The sensor reads only at sites, so the robots cannot watch the depth on their way.");
    return warnings;
}

}  // namespace transect
