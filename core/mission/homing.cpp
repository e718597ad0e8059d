#include "core/mission/homing.h"

namespace transect {

double Homing::spareWithin(const Pose& pose, double time_s, double detour_m) const {
    const Vehicle& vehicle = setup_.vehicle;
    const double usable = 1 - vehicle.reserve.value_or(0);
    // It may go one more step the wrong way, and then has to turn round, and to turn on the way.
    constexpr double kSteps = 4;
    constexpr double kFullTurns = 2;
    constexpr double kCornersShare = 0.03;
    const double extra_m = detour_m + kSteps * setup_.sampleSpacingM() +
                           kFullTurns * 2 * kPi * setup_.router.turnRadiusM() +
                           kCornersShare * way_m_;
    const double slowest_mps = std::max(vehicle.speed_mps - norm(setup_.current.at(pose.position)),
                                        (1 - Motion::kMostCurrentShare) * vehicle.speed_mps);
    const double extra_s = extra_m / slowest_mps + kFullTurns * 360 / vehicle.turn_rate_dps;
    const double spare_s = usable * setup_.time_limit_s - time_s - way_s_ - extra_s;
    const double extra_cost_m =
        vehicle.budget_through_water ? extra_m * vehicle.speed_mps / slowest_mps : extra_m;
    return std::min(usable * vehicle.budget_m - pose.spent_m - way_cost_m_ - extra_cost_m,
                    spare_s * vehicle.speed_mps);
}

double Homing::spareM(const Pose& pose, double time_s) {
    // Finding the way is costly, and it cannot have grown by more than the robot has gone since.
    constexpr double kStaleShare = 0.05;
    const double since_m = pose.distance_m - found_at_m_;
    if (since_m > kStaleShare * setup_.scaleM() || spareWithin(pose, time_s, since_m) <= 0) {
        const Router& router = setup_.router;
        const Path way =
            router.path(router.snap(pose.position, setup_.partOf(robot_)), setup_.homeOf(robot_))
                .value_or(Path());
        way_m_ = pathLength(way);
        way_s_ = setup_.motion().timeS(way);
        way_cost_m_ = setup_.costM(way);
        found_at_m_ = pose.distance_m;
    }
    return spareWithin(pose, time_s, 0);
}

}  // namespace transect
