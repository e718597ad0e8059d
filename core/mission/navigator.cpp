#include "core/mission/navigator.h"

#include "core/base/text.h"
#include "core/field/length_unit.h"

namespace transect {

Navigator::Navigator(const World& world, Fleet& fleet, std::span<Pose> poses)
    : setup_(world.setup), fleet_(fleet), poses_(poses) {
    for (int robot = 0; robot < setup_.robots(); ++robot) charges_.push_back({setup_.asFor(robot)});
    const auto fastest = std::ranges::max_element(
        charges_, {}, [](const Charge& charge) { return charge.setup.vehicle.speed_mps; });
    if (setup_.vehicle.least_depth_m && setup_.sensor.on_the_move)
        depth_guard_.emplace(fastest->setup, metresInDepthUnit(world.quantity.unit));
    for (int robot = 0; robot < setup_.robots() && setup_.vehicle.reserve; ++robot) {
        Charge& charge = charges_[robot];
        charge.homing.emplace(charge.setup, robot, depth_guard_ ? &*depth_guard_ : nullptr);
    }
}

RobotView Navigator::viewOf(int robot, double time_s) {
    const Pose& pose = poses_[robot];
    Charge& charge = charges_[robot];
    const Point position = setup_.router.snap(pose.position, setup_.partOf(robot));
    if (charge.has_failed) return {.position = position, .range_m = 0, .has_failed = true};
    const Vehicle& vehicle = charge.setup.vehicle;
    const double range_in_time = (setup_.time_limit_s - time_s) * vehicle.speed_mps;
    double range_m = std::min(vehicle.budget_m - pose.spent_m, range_in_time);
    if (pose.waypoints_left > 0) charge.under_way_s = time_s;
    if (charge.homing)
        range_m = charge.is_homeward ? 0 : charge.homing->spareM(pose, time_s, routeAhead(robot));
    // In a mission that goes on, the little that a robot had to spare is not worth setting out for.
    constexpr double kLeastOutingShare = 0.05;
    const double least_m = kLeastOutingShare * vehicle.budget_m;
    if (charge.homing && !charge.route && pose.spent_m > least_m && range_m < least_m) range_m = 0;
    return {position, range_m, pose.waypoints_left, routeAhead(robot)};
}

std::span<const Waypoint> Navigator::routeAhead(int robot) const {
    const std::shared_ptr<const Route>& route = charges_[robot].route;
    if (!route) return {};
    return std::span(*route).last(
        std::min<std::size_t>(route->size(), poses_[robot].waypoints_left));
}

void Navigator::obey(const Order& order, RobotView& view) {
    if (!std::ranges::all_of(order.goals, isFinite, &Waypoint::position))
        fail("the algorithm gave a goal that is not a position");
    const Pose& pose = poses_[order.robot];
    const std::span<const Waypoint> present = routeAhead(order.robot);
    const Setup& own = charges_[order.robot].setup;
    const Point from = own.router.snap(pose.position, own.partOf(order.robot));
    FoundWay way = depth_guard_ ? depth_guard_->wayThrough(pose, from, order.goals, present)
                                : findWay(own.router, pose, from, order.goals, present);
    send(order.robot, std::move(way), view);
}

void Navigator::send(int robot, FoundWay way, RobotView& view) {
    if (way.is_too_tight) ++tight_turns_;
    fleet_.follow(robot, way.route);
    poses_[robot].waypoints_left = view.waypoints_left = static_cast<int>(way.route.size());
    Charge& charge = charges_[robot];
    charge.route = std::make_shared<const Route>(std::move(way.route));
    if (charge.homing && (depth_guard_ || charge.setup.router.turnRadiusM() > 0))
        charge.homing->forgetWay();
    view.route = routeAhead(robot);
}

void Navigator::keepOffShoals(Situation& now) {
    if (!depth_guard_) return;
    depth_guard_->follow(now.samples);
    noteDepths(now.samples);
    const std::size_t known = depth_guard_->shoals().size();
    for (const Pose& pose : poses_) {
        RobotView& view = now.robots[pose.robot];
        // The depot is where the user has said that a robot can go, however shallow it is.
        const bool is_landing = charges_[pose.robot].is_homeward &&
                                depth_guard_->isLanding(pose.position, setup_.homeOf(pose.robot));
        if (is_landing || view.has_failed) continue;
        std::optional<FoundWay> detour = depth_guard_->detourFrom(pose, view.position, view.route);
        if (detour) send(pose.robot, std::move(*detour), view);
    }
    if (depth_guard_->shoals().size() > known) fleet_.avoid(depth_guard_->shoals());
}

void Navigator::noteDepths(std::span<const Sample> samples) {
    const double least_m = setup_.vehicle.least_depth_m.value_or(0);
    for (; depth_guard_ && depths_noted_ < samples.size(); ++depths_noted_) {
        Sample sounding = samples[depths_noted_];
        sounding.value = depth_guard_->depths()[depths_noted_].value;
        Charge& charge = charges_.at(sounding.robot);
        charge.is_afloat = charge.is_afloat || sounding.value >= least_m;
        const double worst_m = charge.breach ? charge.breach->value : least_m;
        if (charge.is_afloat && sounding.value < worst_m &&
            !depth_guard_->isInShallowsOf(setup_.homeOf(sounding.robot), sounding.position))
            charge.breach = sounding;
    }
}

void Navigator::sendHome(int robot, RobotView& view) {
    Charge& charge = charges_[robot];
    if (charge.is_homeward || charge.has_failed) return;
    charge.is_homeward = true;
    charge.owed.clear();
    for (const Waypoint& waypoint : routeAhead(robot)) {
        if (waypoint.is_goal) charge.owed.push_back({waypoint.position, waypoint.samples});
    }
    if (!charge.owed.empty() && setup_.sensor.on_the_move)
        charge.owed.insert(charge.owed.begin(), {view.position});
    obey({robot, {{setup_.homeOf(robot)}}}, view);
}

void Navigator::renew(int robot) {
    Charge& charge = charges_[robot];
    if (!std::exchange(charge.is_homeward, false)) return;
    RobotView view = viewOf(robot, poses_[robot].time_s);
    obey({robot, charge.owed}, view);
}

void Navigator::setFailed(int robot, bool has_failed) {
    Charge& charge = charges_[robot];
    charge.has_failed = has_failed;
    charge.is_homeward = false;
    RobotView view;
    if (has_failed) send(robot, {}, view);
    fleet_.setFailed(robot, has_failed);
}

std::vector<Disk> Navigator::shoals() const {
    return depth_guard_ ? depth_guard_->shoals() : std::vector<Disk>();
}

std::optional<std::string> Navigator::homecomingFault(const Pose& pose, StopReason reason) const {
    const Setup& own = charges_[pose.robot].setup;
    const Vehicle& vehicle = own.vehicle;
    if (charges_[pose.robot].has_failed) return {};
    if (!vehicle.reserve || reason == StopReason::Stopped || reason == StopReason::Failed)
        return {};
    // A robot that turns wide may find no way into the corner in which it was launched.
    const double near_m = 2 * vehicle.hit_radius_m + own.router.turnRadiusM();
    const double away_m = distance(pose.position, setup_.homeOf(pose.robot));
    if (away_m > near_m) {
        const char* cause = pose.spent_m >= vehicle.budget_m  ? "its budget ran out on the way"
                            : reason == StopReason::TimeLimit ? "the time ran out on the way"
                                                              : "it found no way there";
        return fmt::format("Robot {} ended {} from home: {}.", pose.robot + 1,
                           formatDistance(away_m), cause);
    }
    const double left = 1 - std::max(pose.spent_m / vehicle.budget_m,
                                     charges_[pose.robot].under_way_s / setup_.time_limit_s);
    // Less than this is lost in the rounding of the message.
    constexpr double kSlack = 0.005;
    if (left > *vehicle.reserve - kSlack) return {};
    return fmt::format(
        "Robot {} came home with {:.0f} % left, and not its reserve of {:.0f} %: the way was "
        "longer than foreseen.",
        pose.robot + 1, 100 * left, 100 * *vehicle.reserve);
}

Warnings Navigator::warnings(std::optional<StopReason> reason) const {
    Warnings warnings;
    for (const Pose& pose : poses_) {
        if (const std::optional<Sample>& breach = charges_[pose.robot].breach)
            warnings.push_back(fmt::format(
                "Robot {} sounded {} m at {} s, which is under the least depth of {} m.",
                pose.robot + 1, formatNumber(breach->value, 2), std::lround(breach->time_s),
                setup_.vehicle.least_depth_m.value_or(0)));
        if (!reason) continue;
        if (const std::optional<std::string> fault = homecomingFault(pose, *reason))
            warnings.push_back(*fault);
    }
    if (std::ranges::all_of(charges_, &Charge::has_failed))
        warnings.emplace_back("Every robot has failed, so nobody is left to take over.");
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
