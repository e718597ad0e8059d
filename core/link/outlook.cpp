#include "core/link/outlook.h"

#include <fmt/core.h>

#include "core/base/text.h"
#include "core/link/sea_room.h"

namespace transect {
namespace {

bool mayDriveStraight(Reaction reaction) {
    return reaction == Reaction::DrivesHome || reaction == Reaction::RetracesOrDrivesHome;
}

/// How much of the straight way home is land or keep-out. It is 0 for what a fix cannot tell.
double landOnTheWayM(Point from, Point home, const Region& area) {
    constexpr double kNoticedM = 2;
    // A boat is often armed on the slipway.
    double land_m = distance(from, home) - distanceOutside(area, home);
    for (const Segment& stretch : area.clip({from, home})) land_m -= stretch.length();
    return land_m > kNoticedM ? land_m : 0;
}

std::string paceText(const LinkFailsafe& failsafe) {
    return failsafe.speed_mps ? fmt::format(" at {} m/s", formatNumber(*failsafe.speed_mps)) : "";
}

}  // namespace

std::optional<Check> failsafeWayFault(const LinkFailsafe& failsafe, Point home,
                                      const Region& area) {
    constexpr double kPlacesTried = 400;
    if (!mayDriveStraight(failsafe.reaction) || !isFinite(home)) return {};
    const std::vector<Point> places = area.spreadPoints(kPlacesTried);
    const auto stranded = std::ranges::count_if(
        places, [&](Point place) { return landOnTheWayM(place, home, area) > 0; });
    if (stranded == 0) return {};
    return Check{
        "failsafe", Check::Result::Failed,
        fmt::format("{:g} s after the link is lost or closed, it {}{}, which from {:.0f} % "
                    "of the area is over land or a keep-out; choose another FS_ACTION",
                    failsafe.after_s, reactionText(failsafe.reaction), paceText(failsafe),
                    std::ceil(100 * real(stranded) / real(places.size())))};
}

std::string outlookOf(const HelmView& robot, const std::optional<LinkFailsafe>& failsafe,
                      Point home, const Region& area) {
    if (!failsafe) return "Transect cannot tell what it will do once the link is closed";
    if (robot.halt == Halt::MotorsOff && !failsafe->acts_with_motors_off)
        return "its motors are off, and it will go on drifting once the link is closed";
    if (failsafe->reaction == Reaction::Nothing)
        return robot.halt == Halt::KeepingStation
                   ? "no link failsafe will act, so it keeps station until its battery is flat"
                   : "no link failsafe will act, so it goes on as it is";
    std::string text = fmt::format("{:g} s after the link is closed, it {}", failsafe->after_s,
                                   reactionText(failsafe->reaction));
    if (mayDriveStraight(failsafe->reaction)) {
        text += paceText(*failsafe);
        const bool is_placed = robot.position && isFinite(home);
        const double land_m = is_placed ? landOnTheWayM(*robot.position, home, area) : 0;
        if (land_m > 0) text += fmt::format(", {} of it OVER LAND", formatDistance(land_m));
    }
    return text + " (FS_ACTION)";
}

}  // namespace transect
