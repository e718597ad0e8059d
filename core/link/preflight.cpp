#include "core/link/preflight.h"

#include <fmt/core.h>

#include "core/base/text.h"
#include "core/link/sea_room.h"

namespace transect {
namespace {

using enum Check::Result;

bool has(const HelmView& robot, Alarm alarm) {
    return std::ranges::count(robot.alarms, alarm) > 0;
}

Check fixCheck(const HelmView& robot, const Readiness& readiness) {
    if (!readiness.has_fresh_fix) return {"fix", Forbids, alarmText(Alarm::FixLost)};
    if (robot.vehicle.estimate_failed) return {"fix", Forbids, alarmText(Alarm::EstimateFailed)};
    return {"fix", Passed, robot.link.fix.empty() ? "it has one" : robot.link.fix};
}

Check sensorCheck(const HelmView& robot, const Readiness& readiness) {
    const Quantity& quantity = robot.quantity;
    if (readiness.has_fresh_reading)
        return {"sensor", Passed,
                fmt::format("{} reads {}{}{}", quantity.name, formatNumber(robot.reading, 4),
                            quantity.unit.empty() ? "" : " ", quantity.unit)};
    return {"sensor", has(robot, Alarm::SensorSilent) ? Forbids : Failed,
            fmt::format("no readings of {} are coming; the channels heard are: {}",
                        inQuotes(quantity.name),
                        robot.channels.empty() ? "none" : joined(robot.channels))};
}

Check clearanceCheck(Point position, const Setup& setup) {
    const double outside_m = distanceOutside(setup.area, position);
    if (outside_m > kReentryM)
        return {"clearance", Forbids,
                fmt::format("it is {} outside the area", formatDistance(outside_m))};
    if (outside_m > 0)
        return {
            "clearance", Failed,
            fmt::format("it is {:.1f} m outside the area, and will first drive straight back in",
                        outside_m)};
    const std::string kept = fmt::format("routes keep {} m from land", setup.clearance_m);
    if (setup.clearance_m >= kRealClearanceM) return {"clearance", Passed, kept};
    return {"clearance", Failed,
            fmt::format("{}, and a boat may stray nearly {} m in a turn", kept, kRealClearanceM)};
}

Check turningCheck(Point position, double heading, const Readiness& readiness, const Setup& setup) {
    // With no target yet, it must have room for the worst: one dead astern.
    const Point goal = readiness.first_target.value_or(position - direction(heading));
    if (hasRoomToTurn(setup.area, position, heading, goal, readiness.turn_radius_m))
        return {"turning", Passed, "it has room to turn"};
    if (readiness.first_target) return {"turning", Forbids, alarmText(Alarm::NoTurningRoom)};
    return {"turning", Failed,
            "it has no room to turn round, and will set out only if its first target lies clear"};
}

}  // namespace

std::vector<Check> preflight(const HelmView& robot, const Readiness& readiness,
                             const Setup& setup) {
    if (has(robot, Alarm::LinkLost)) return {{"link", Forbids, robot.textOf(Alarm::LinkLost)}};
    std::vector<Check> checks;
    if (robot.vehicle.armed == false)
        checks.push_back({"arming", Forbids, alarmText(Alarm::Disarmed)});
    checks.insert(checks.end(), robot.vehicle.checks.begin(), robot.vehicle.checks.end());
    if (robot.link.drives && robot.vehicle.checks.empty())
        checks.push_back({"failsafe", Failed,
                          "this link cannot show whether the robot has a fence, or stops by itself "
                          "if the link is lost"});
    checks.push_back(fixCheck(robot, readiness));
    checks.push_back(sensorCheck(robot, readiness));
    if (!robot.position) return checks;
    checks.push_back(clearanceCheck(*robot.position, setup));
    if (robot.link.drives && robot.vehicle.heading)
        checks.push_back(turningCheck(*robot.position, *robot.vehicle.heading, readiness, setup));
    return checks;
}

}  // namespace transect
