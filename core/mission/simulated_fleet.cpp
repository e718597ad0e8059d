#include "core/mission/simulated_fleet.h"

#include "core/base/error.h"
#include "core/geo/dubins.h"

namespace transect {
namespace {

/// Larger than the rounding of map coordinates, which could else swallow the end of a run.
constexpr double kSlackM = 1e-6;

}  // namespace

SimulatedFleet::SimulatedFleet(WorldPtr world, const Snapshot* past)
    : world_(std::move(world)),
      setup_(world_->setup),
      truth_(past && past->truth ? past->truth : world_->truth) {
    if (!truth_)
        fail("the scenario has no true field to simulate; give it one, or connect real robots");
    if (past) {
        start_s_ = past->time_s;
        samples_ = past->samples.size();
    }
    for (int i = 0; i < setup_.robots(); ++i) {
        const Setup own = setup_.asFor(i);
        Pose pose{0, i, setup_.starts[i],
                  angleOf(setup_.reachable.bounds().centre() - setup_.starts[i])};
        if (past && i < std::ssize(past->robots) && !past->robots[i].track.empty()) {
            pose = past->robots[i].track.back();
            pose.position = own.router.snap(pose.position, own.partOf(i));
        }
        pose.time_s = start_s_;
        const std::uint64_t stream = 1000 * (samples_ + 1) + 2 * static_cast<std::uint64_t>(i);
        robots_.push_back({own,
                           own.motion(),
                           world_->failsAtS(i),
                           pose,
                           pose.position,
                           {},
                           0,
                           Random(setup_.seed, stream),
                           PositionError(setup_.navigation, Random(setup_.seed, stream + 1))});
    }
}

void SimulatedFleet::follow(int robot, const Route& route) {
    robots_.at(robot).route.assign(route.begin(), route.end());
    robots_[robot].measured_s = 0;
}

void SimulatedFleet::setFailed(int robot, bool has_failed) {
    robots_.at(robot).fails_at_s = has_failed ? -kInfinity : kInfinity;
}

Report SimulatedFleet::advance() {
    Report report;
    report.time_s = std::min(start_s_ + real(++steps_) * setup_.sensor.period_s,
                             std::max(start_s_, setup_.time_limit_s));
    for (Robot& robot : robots_) {
        const Pose before = robot.pose;
        if (robot.fails_at_s > before.time_s)
            drive(robot, std::min(report.time_s, robot.fails_at_s), report);
        robot.pose.time_s = report.time_s;
        robot.error.advance(report.time_s, report.time_s - before.time_s,
                            robot.pose.position - before.position);
        regainFix(robot, report);
        const bool reads =
            before.spent_m < robot.setup.vehicle.budget_m && report.time_s < robot.fails_at_s;
        if (setup_.sensor.on_the_move && reads && (steps_ > 0 || start_s_ == 0))
            measure(robot, report);
        reportPose(robot, report);
    }
    return report;
}

void SimulatedFleet::drive(Robot& robot, double until_s, Report& report) {
    Pose& pose = robot.pose;
    while (!robot.route.empty()) {
        const double left_s = until_s - pose.time_s;
        Waypoint& next = robot.route.front();
        const bool arrived = pose.position == next.position;
        if (arrived && next.samples > 0) {
            const double needed_s = robot.setup.sensor.sample_time_s - robot.measured_s;
            if (needed_s > left_s + 1e-9) {
                robot.measured_s += left_s;
                return;
            }
            pose.time_s = std::min(until_s, pose.time_s + needed_s);
            robot.measured_s = 0;
            --next.samples;
            measure(robot, report);
        } else if (arrived || mayPass(robot)) {
            robot.route.pop_front();
            if (left_s > 0) reportPose(robot, report);
        } else if (pose.spent_m >= robot.setup.vehicle.budget_m) {
            robot.route.clear();
        } else if (left_s > 1e-9 * robot.setup.sensor.period_s) {
            const double taken_s = robot.setup.router.turnRadiusM() > 0
                                       ? glide(robot, left_s)
                                       : steer(robot, left_s, report);
            pose.time_s = std::min(until_s, pose.time_s + taken_s);
        } else {
            return;
        }
    }
}

bool SimulatedFleet::mayPass(const Robot& robot) {
    const Point here = robot.pose.position;
    return robot.setup.router.turnRadiusM() == 0 && robot.route.size() > 1 &&
           robot.route[0].samples == 0 &&
           distance(here, robot.route[0].position) <= robot.setup.vehicle.hit_radius_m + kSlackM &&
           robot.setup.router.navigable().isClear(here, robot.route[1].position);
}

double SimulatedFleet::costOfMetre(const Robot& robot, double ground_mps) {
    return robot.setup.vehicle.budget_through_water ? robot.setup.vehicle.speed_mps / ground_mps
                                                    : 1;
}

double SimulatedFleet::rangeM(const Robot& robot, double ground_mps) {
    return (robot.setup.vehicle.budget_m - robot.pose.spent_m) / costOfMetre(robot, ground_mps);
}

void SimulatedFleet::spend(Robot& robot, double travelled_m, double ground_mps) {
    Pose& pose = robot.pose;
    const bool is_all = travelled_m == rangeM(robot, ground_mps);
    pose.distance_m += travelled_m;
    pose.spent_m = is_all ? robot.setup.vehicle.budget_m
                          : pose.spent_m + travelled_m * costOfMetre(robot, ground_mps);
}

/// Along the arc that leads to the next waypoint. Returns the time taken.
double SimulatedFleet::glide(Robot& robot, double most_s) {
    Pose& pose = robot.pose;
    const Waypoint& next = robot.route.front();
    const double chord_m = distance(pose.position, next.position);
    const double sine = chord_m * next.curvature / 2;
    // After a jump of its fix, the robot may be off the arc.
    const bool is_on_arc = sine != 0 && std::abs(sine) < 0.5;
    const double curvature = is_on_arc ? next.curvature : 0;
    const double half_turn = is_on_arc ? std::asin(sine) : 0;
    const double length_m = is_on_arc ? 2 * half_turn / curvature : chord_m;
    const double course =
        chord_m > 100 * kSlackM ? angleOf(next.position - pose.position) - half_turn : pose.heading;
    const double speed_mps = robot.motion.groundSpeedMps(pose.position, direction(course));
    const double range_m = rangeM(robot, speed_mps);
    const double travelled_m = std::min({length_m, speed_mps * most_s, range_m});
    const Stance reached = after({pose.position, course}, {curvature, travelled_m});
    pose.position = length_m - travelled_m < 100 * kSlackM ? next.position : reached.position;
    pose.heading = std::remainder(reached.heading, 2 * kPi);
    spend(robot, travelled_m, speed_mps);
    return travelled_m / speed_mps;
}

/// One short arc or one straight run towards the next waypoint. Returns the time taken.
double SimulatedFleet::steer(Robot& robot, double most_s, Report& report) {
    constexpr double kLongestTurn = radians(15);
    const Vehicle& vehicle = robot.setup.vehicle;
    const Region& water = robot.setup.router.navigable();
    Pose& pose = robot.pose;
    const Point target = robot.route.front().position;
    const double gap_m = distance(pose.position, target);
    const double off_course =
        std::remainder(angleOf(target - pose.position) - pose.heading, 2 * kPi);
    const double turn_rate = radians(vehicle.turn_rate_dps);

    Point destination = pose.position;
    double travelled_m = 0;
    double taken_s = 0;
    double speed_mps = vehicle.speed_mps;
    if (std::abs(off_course) > 1e-3 && gap_m > 100 * kSlackM) {
        const double range_m = rangeM(robot, speed_mps);
        const double turn = std::min({std::abs(off_course), kLongestTurn, turn_rate * most_s});
        taken_s = turn / turn_rate;
        pose.heading = std::remainder(pose.heading + std::copysign(turn, off_course), 2 * kPi);
        // Slowing with the heading error rules out circling a waypoint. Near land it turns on the
        // spot.
        const double arc_m =
            std::min({vehicle.speed_mps * taken_s * std::cos(off_course), gap_m / 2, range_m});
        Point step = std::max(0.0, arc_m) * direction(pose.heading);
        // The current sets it while it turns. Close to the waypoint it holds its place, or it would
        // never come round.
        constexpr double kLeastDriftsInGap = 4;
        const Point flow = robot.setup.current.at(pose.position);
        if (gap_m > kLeastDriftsInGap * norm(flow) / turn_rate &&
            norm(step + taken_s * flow) < range_m)
            step += taken_s * flow;
        const Point ahead = pose.position + step;
        if (norm(step) > 0 && water.isClear(pose.position, ahead) && water.isClear(ahead, target)) {
            destination = ahead;
            travelled_m = flow == Point{} ? arc_m : norm(step);
        }
    } else {
        pose.heading += off_course;
        speed_mps = robot.motion.groundSpeedMps(pose.position, direction(pose.heading));
        const double range_m = rangeM(robot, speed_mps);
        const bool may_turn_early =
            gap_m > vehicle.hit_radius_m + kSlackM && robot.route.front().samples == 0;
        travelled_m = std::min(
            {may_turn_early ? gap_m - vehicle.hit_radius_m : gap_m, speed_mps * most_s, range_m});
        destination = gap_m - travelled_m < kSlackM
                          ? target
                          : lerp(pose.position, target, travelled_m / gap_m);
        taken_s = travelled_m / speed_mps;
    }
    // The recorded track is drawn as straight lines, which must stay in the water too.
    if (robot.last_reported != pose.position && !water.isClear(robot.last_reported, destination))
        reportPose(robot, report);
    pose.position = destination;
    spend(robot, travelled_m, speed_mps);
    return taken_s;
}

void SimulatedFleet::regainFix(Robot& robot, Report& report) {
    const std::optional<Point> jump = robot.error.takeFix(report.time_s, report.corrections);
    if (!jump) return;
    const Router& router = robot.setup.router;
    const int part = robot.setup.partOf(robot.pose.robot);
    robot.pose.position = router.snap(robot.pose.position + *jump, part);
    if (robot.route.empty()) return;
    const Path way =
        router.path(robot.pose.position, router.snap(robot.route.front().position, part))
            .value_or(Path());
    for (std::size_t i = way.size(); i > 2; --i) robot.route.push_front({way[i - 2], 0, false});
}

void SimulatedFleet::measure(Robot& robot, Report& report) {
    const Pose& pose = robot.pose;
    double value = truth_->at(pose.position + robot.error.value(), pose.time_s);
    if (std::isnan(value)) value = truth_->at(pose.position, pose.time_s);
    if (std::isnan(value)) return;
    robot.error.noteSample(samples_++, pose.position);
    report.samples.push_back({pose.time_s, pose.robot, pose.position,
                              value + robot.setup.sensor.noise_sd * robot.noise.normal()});
}

void SimulatedFleet::reportPose(Robot& robot, Report& report) {
    robot.pose.waypoints_left = static_cast<int>(robot.route.size());
    robot.pose.error = robot.error.value();
    robot.last_reported = robot.pose.position;
    report.poses.push_back(robot.pose);
}

}  // namespace transect
