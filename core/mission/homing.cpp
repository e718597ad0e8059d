#include "core/mission/homing.h"

namespace transect {
namespace {

/// It may go a few more steps the wrong way before it is turned round.
constexpr double kStepsTooFar = 4;
/// Nearer than this is the same place.
constexpr double kAtHomeM = 1e-3;

double fullTurnM(const Setup& setup) {
    return 2 * kPi * setup.router.turnRadiusM();
}

/// What is held back for turning round, and a route that leads home by itself may use.
double turningMarginM(const Setup& setup) {
    // Shoals, wide turns and a clock can each make a route cost more than its length.
    const bool is_foreseeable = !setup.vehicle.least_depth_m && setup.router.turnRadiusM() == 0 &&
                                std::isinf(setup.time_limit_s) && setup.current.isStill();
    return is_foreseeable ? kStepsTooFar * setup.sampleSpacingM() : 0;
}

}  // namespace

double Homing::spareWithin(const Pose& pose, double time_s, double detour_m) const {
    const Vehicle& vehicle = setup_.vehicle;
    const double usable = 1 - vehicle.reserve.value_or(0);
    // It has to turn round, and to turn on the way.
    constexpr double kFullTurns = 2;
    constexpr double kCornersShare = 0.03;
    // Shoals that are yet to be found may lie across the way.
    constexpr double kShoalsShare = 0.3;
    const double extra_m = detour_m + kStepsTooFar * setup_.sampleSpacingM() +
                           (guard_ ? kFullTurns : 1) * fullTurnM(setup_) +
                           (guard_ ? kShoalsShare : kCornersShare) * way_m_;
    const double slowest_mps = std::max(vehicle.speed_mps - norm(setup_.current.at(pose.position)),
                                        (1 - Motion::kMostCurrentShare) * vehicle.speed_mps);
    const double extra_s = extra_m / slowest_mps + kFullTurns * 360 / vehicle.turn_rate_dps;
    const double spare_s = usable * setup_.time_limit_s - time_s - way_s_ - extra_s;
    const double extra_cost_m =
        vehicle.budget_through_water ? extra_m * vehicle.speed_mps / slowest_mps : extra_m;
    return std::min(usable * vehicle.budget_m - pose.spent_m - way_cost_m_ - extra_cost_m,
                    spare_s * vehicle.speed_mps);
}

double Homing::staleM() const {
    constexpr double kStaleShare = 0.05;
    return kStaleShare * setup_.scaleM();
}

Path Homing::straightWay(const Pose& pose) const {
    const Router& router = setup_.router;
    return router.path(router.snap(pose.position, setup_.partOf(robot_)), setup_.homeOf(robot_))
        .value_or(Path());
}

Path Homing::steeredWay(const Pose& pose, std::span<const Waypoint> route) const {
    const Point from = setup_.router.snap(pose.position, setup_.partOf(robot_));
    const Route home{{setup_.homeOf(robot_)}};
    const FoundWay found = guard_ ? guard_->wayThrough(pose, from, home, route)
                                  : findWay(setup_.router, pose, from, home, route);
    Path way = pathOf(found.route);
    way.insert(way.begin(), pose.position);
    way.push_back(home.front().position);
    return way;
}

Path Homing::dearestWay(const Pose& pose, std::span<const Waypoint> route) const {
    Path from_here = steeredWay(pose, route);
    const double lead_m = staleM() + setup_.sampleSpacingM();
    const Route lead = leadOf(pose.position, route, lead_m);
    if (lead.empty() || setup_.router.turnRadiusM() == 0) return from_here;
    // The route may be about to enter a channel in which it cannot turn round.
    Path later = pathOf(lead);
    later.insert(later.begin(), pose.position);
    std::ranges::copy(steeredWay(poseAfter(pose, lead), restAfter(pose.position, route, lead_m)),
                      std::back_inserter(later));
    const double usual_m = pathLength(from_here) + 2 * lead_m + fullTurnM(setup_) / 2;
    return pathLength(later) > usual_m ? later : from_here;
}

void Homing::takeWay(const Path& way) {
    way_m_ = pathLength(way);
    way_s_ = setup_.motion().timeS(way);
    way_cost_m_ = setup_.costM(way);
}

double Homing::longestRouteM(const Setup& setup, double spare_m, double way_m, double route_m) {
    const double margin_m = turningMarginM(setup);
    // Inside the margin, all that is known is that the route in hand fits.
    if (margin_m > 0 && spare_m <= kAtHomeM) return route_m;
    return spare_m + way_m + margin_m;
}

bool Homing::leadsHome(const Pose& pose, std::span<const Waypoint> route) const {
    if (route.empty() || distance(route.back().position, setup_.homeOf(robot_)) > kAtHomeM)
        return false;
    const double way_m =
        distance(pose.position, route.front().position) + pathLength(pathOf(route));
    const double usable = 1 - setup_.vehicle.reserve.value_or(0);
    return pose.spent_m + way_m < usable * setup_.vehicle.budget_m;
}

double Homing::spareM(const Pose& pose, double time_s, std::span<const Waypoint> route) {
    const double spare_m = spareOnWayHome(pose, time_s, route);
    const bool may_go_on = spare_m <= 0 && turningMarginM(setup_) > 0 && leadsHome(pose, route);
    return may_go_on ? kAtHomeM : spare_m;
}

double Homing::spareOnWayHome(const Pose& pose, double time_s, std::span<const Waypoint> route) {
    // Finding the way is costly, and it cannot have grown by more than the robot has gone since.
    const double since_m = pose.distance_m - found_at_m_;
    if (since_m <= staleM() && spareWithin(pose, time_s, since_m) > 0)
        return spareWithin(pose, time_s, 0);
    found_at_m_ = pose.distance_m;
    takeWay(straightWay(pose));
    // Steering the way is costlier still, and no turn or shoal is likely to double it.
    const bool has_plenty = spareWithin(pose, time_s, way_m_ + 2 * fullTurnM(setup_)) > 0;
    const bool turns_wide = setup_.router.turnRadiusM() > 0;
    const bool can_turn_soon =
        !turns_wide ||
        !escapesAfter(setup_.router, pose, route, staleM() + setup_.sampleSpacingM()).empty();
    if ((turns_wide || guard_) && !(has_plenty && can_turn_soon)) takeWay(dearestWay(pose, route));
    return spareWithin(pose, time_s, 0);
}

double freshRangeM(const Setup& setup, int robot) {
    if (!setup.vehicle.reserve)
        return std::min(setup.budgetOf(robot), setup.time_limit_s * setup.speedOf(robot));
    const Setup own = setup.asFor(robot);
    return Homing(own, robot).spareM({0, robot, setup.starts[robot]}, 0, {});
}

}  // namespace transect
