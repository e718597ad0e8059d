// What a helm tells the user before its robot sets out, and before it is left alone.
#include <fmt/core.h>

#include "core/base/text.h"
#include "core/link/helm.h"
#include "core/link/outlook.h"
#include "core/link/preflight.h"

namespace transect {
namespace {

/// A subject that has a fault is not also shown as passed.
void addFault(std::vector<Check>& checks, const Check& fault) {
    std::erase_if(checks, [&](const Check& check) {
        return check.subject == fault.subject && check.result == Check::Result::Passed;
    });
    checks.push_back(fault);
}

}  // namespace

Safeguards Helm::safeguards() const {
    return ownLink() ? ownLink()->safeguards() : Safeguards();
}

Point Helm::vehiclesOwnHome() const {
    const std::optional<Point> home = safeguards().home;
    return home ? georeference_.toLocal(*home, true) : Point{kNoValue, kNoValue};
}

std::vector<Check> Helm::checks(const Setup& setup, int robot) {
    Readiness readiness{.has_fresh_fix = hasFreshFix(),
                        .has_fresh_reading = clock_() - reading_s_ <= 5 * timeout_s_,
                        .turn_radius_m = turnRadiusM()};
    if (in_mission_ && view_.position) {
        const std::optional<Point> goal = course_->nextWaypoint(*view_.position);
        if (goal) readiness.first_target = course_->stepTowards(*view_.position, *goal);
    }
    std::vector<Check> list = preflight(view(), readiness, setup);
    if (!isInReach()) return list;
    list.push_back(battery_.check());
    if (const std::optional<Check> depth = depth_.check(clock_())) list.push_back(*depth);
    if (!view_.position || robot >= setup.robots()) return list;
    for (const Check& fault : fence_.faults(*view_.position, setup.waterOf(robot)))
        addFault(list, fault);
    const LinkFailsafe failsafe = safeguards().link_failsafe.value_or(LinkFailsafe());
    if (const auto fault = failsafeWayFault(failsafe, vehiclesOwnHome(), setup.area))
        addFault(list, *fault);
    return list;
}

std::optional<double> Helm::awayFromHomeM() const {
    // A boat runs on for a moment after it has arrived.
    constexpr double kCoastingS = 3;
    constexpr double kLongestCoastM = 8;
    if (!course_ || !view_.position) return {};
    const Vehicle& boat = world_->setup.vehicle;
    const double away_m = distance(*view_.position, course_->home());
    const bool is_home =
        away_m <= boat.hit_radius_m + std::min(kLongestCoastM, kCoastingS * boat.speed_mps);
    return is_home ? std::nullopt : std::optional(away_m);
}

std::optional<std::string> Helm::outlook() const {
    const bool is_live = was_set_out_ && vehicle().status().drives && vehicleState().armed != false;
    if (!is_live) return {};
    const std::optional<double> away_m = awayFromHomeM();
    const std::string place = !course_ ? "is armed"
                              : away_m ? fmt::format("is {} from home", formatDistance(*away_m))
                                       : "is at home";
    if (!isInReach())
        return fmt::format("{} by its last fix, and cannot be heard, so its own failsafe has it",
                           place);
    const Region area = course_ ? world_->setup.area : Region();
    const Point home = course_ ? vehiclesOwnHome() : Point{kNoValue, kNoValue};
    return fmt::format("{}: {}", place, outlookOf(view(), safeguards().link_failsafe, home, area));
}

}  // namespace transect
