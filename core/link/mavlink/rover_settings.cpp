#include "core/link/mavlink/rover_settings.h"

#include <fmt/core.h>

#include "core/protocol/ardupilot.h"
#include "core/protocol/telemetry.h"

namespace transect::mavlink {
namespace {

Check failed(const char* subject, std::string finding) {
    return {subject, Check::Result::Failed, std::move(finding)};
}

Reaction reactionOf(double action) {
    const bool is_known = action >= 0 && action < static_cast<int>(Reaction::Unknown);
    return is_known ? static_cast<Reaction>(floorToInt(action)) : Reaction::Unknown;
}

}  // namespace

const std::vector<std::string>& RoverSettings::parameterNames() {
    static const std::vector<std::string> names{
        "FS_GCS_ENABLE", "FS_ACTION",       "FS_GCS_TIMEOUT", "FS_TIMEOUT",   "FS_OPTIONS",
        "SYSID_MYGCS",   "MAV_GCS_SYSID",   "WP_SPEED",       "RTL_SPEED",    "FENCE_ENABLE",
        "FENCE_TYPE",    "FENCE_ACTION",    "FENCE_RADIUS",   "FENCE_MARGIN", "FENCE_OPTIONS",
        "BATT_LOW_VOLT", "SERVO1_FUNCTION", "SERVO3_FUNCTION"};
    return names;
}

void RoverSettings::take(const Message& message, double now_s) {
    const Id id = message.id();
    fence_.take(message, now_s);
    if (id == Id::SysStatus)
        reports_fence_on_ = hasBit(message["onboard_control_sensors_enabled"], kFenceSensor);
    if (id == Id::HomePosition) {
        const Point home = Point{message["longitude"], message["latitude"]} / 1e7;
        if (isPlausibleFix(home)) home_ = home;
    }
    if (id != Id::ParamValue || !std::isfinite(message["param_value"])) return;
    const std::string name = message.text("param_id");
    if (std::ranges::count(parameterNames(), name) == 0) return;
    parameters_[name] = message["param_value"];
    answered_s_ = now_s;
}

std::optional<double> RoverSettings::parameter(const std::string& name) const {
    const auto found = parameters_.find(name);
    return found == parameters_.end() ? std::nullopt : std::optional(found->second);
}

bool RoverSettings::pivots() const {
    return std::ranges::any_of(std::array{"SERVO1_FUNCTION", "SERVO3_FUNCTION"},
                               [this](const char* output) {
                                   const double function = parameter(output).value_or(0);
                                   return function == kLeftThrottle || function == kRightThrottle;
                               });
}

double RoverSettings::listensTo() const {
    return parameter("MAV_GCS_SYSID").value_or(parameter("SYSID_MYGCS").value_or(station_system_));
}

std::optional<LinkFailsafe> RoverSettings::linkFailsafe() const {
    // Firmware that has no FS_GCS_TIMEOUT waits this long.
    constexpr double kOldTimeoutS = 2;
    constexpr double kDefaultDelayS = 1.5;
    constexpr std::uint32_t kActsInHold = 1;
    const std::optional<double> enabled = parameter("FS_GCS_ENABLE");
    const std::optional<double> action = parameter("FS_ACTION");
    if (enabled == 0 || listensTo() != station_system_) return LinkFailsafe();
    const bool knows_delay =
        is_asked_out_ || (parameter("FS_GCS_TIMEOUT") && parameter("FS_TIMEOUT"));
    if (!enabled || !action || !knows_delay) return {};
    const bool has_own_speed = parameter("RTL_SPEED").value_or(0) > 0;
    return LinkFailsafe{
        .reaction = reactionOf(*action),
        .after_s = parameter("FS_GCS_TIMEOUT").value_or(kOldTimeoutS) +
                   parameter("FS_TIMEOUT").value_or(kDefaultDelayS),
        .acts_with_motors_off = hasBit(parameter("FS_OPTIONS").value_or(0), kActsInHold),
        .speed_mps = parameter(has_own_speed ? "RTL_SPEED" : "WP_SPEED")};
}

bool RoverSettings::hasLinkFailsafe() const {
    return linkFailsafe().value_or(LinkFailsafe()).reaction != Reaction::Nothing;
}

Check RoverSettings::failsafeCheck() const {
    const std::optional<LinkFailsafe> failsafe = linkFailsafe();
    if (!failsafe) return failed("failsafe", "it has not said whether its link failsafe is on");
    if (parameter("FS_GCS_ENABLE") == 0)
        return failed("failsafe",
                      "its ground-station failsafe is off (FS_GCS_ENABLE), so it will drive on if "
                      "the link is lost");
    if (listensTo() != station_system_)
        return failed("failsafe",
                      fmt::format("its failsafe listens for system {0}, and Transect is system "
                                  "{1}; add source_system={0} to the link, or change SYSID_MYGCS",
                                  listensTo(), station_system_));
    if (failsafe->reaction == Reaction::Nothing)
        return failed("failsafe", "its failsafe does nothing, since FS_ACTION is 0");
    return {"failsafe", Check::Result::Passed,
            fmt::format("{:g} s after the link is lost or closed, it {} (FS_ACTION)",
                        failsafe->after_s, reactionText(failsafe->reaction))};
}

bool RoverSettings::isFenceOn() const {
    return reports_fence_on_ || parameter("FENCE_ENABLE").value_or(0) != 0;
}

bool RoverSettings::hasFenceType(std::uint32_t bit) const {
    return hasBit(parameter("FENCE_TYPE").value_or(0), bit);
}

bool RoverSettings::knowsFence() const {
    if (!parameter("FENCE_ENABLE")) return false;
    if (!isFenceOn()) return true;
    if (!parameter("FENCE_TYPE") || !parameter("FENCE_ACTION")) return false;
    if (hasFenceType(kHomeCircleFence) && (!parameter("FENCE_RADIUS") || !home_)) return false;
    return !hasFenceType(kZoneFences) || fence_.zones();
}

std::optional<OwnFence> RoverSettings::fence() const {
    constexpr double kDefaultMarginM = 2;
    constexpr std::uint32_t kUnitesZones = 2;
    if (!knowsFence() || !isFenceOn()) return {};
    OwnFence fence{.unites_zones = hasBit(parameter("FENCE_OPTIONS").value_or(0), kUnitesZones),
                   .margin_m = parameter("FENCE_MARGIN").value_or(kDefaultMarginM),
                   .reaction = reactionOf(*parameter("FENCE_ACTION"))};
    if (hasFenceType(kZoneFences)) fence.zones = *fence_.zones();
    if (hasFenceType(kHomeCircleFence)) fence.home_radius_m = parameter("FENCE_RADIUS");
    return fence;
}

Check RoverSettings::fenceCheck() const {
    if (!knowsFence())
        return failed("fence", fence_.isReading() ? "its fence is still being read"
                                                  : "it has not said what fence it has");
    if (fence_.zones() && fence_.zones()->empty())
        return failed("fence", "it has no fence round the water; uploading a plan gives it one");
    const std::optional<OwnFence> own = fence();
    if (!own) return failed("fence", "its own fence is switched off (FENCE_ENABLE)");
    if (own->zones.empty()) return failed("fence", "its FENCE_TYPE leaves out polygons");
    if (own->reaction == Reaction::Nothing)
        return failed("fence", "its fence only reports a breach, since FENCE_ACTION is 0");
    return {"fence", Check::Result::Passed,
            fmt::format("the mission lies within its own fence, beyond which it {} (FENCE_ACTION)",
                        reactionText(own->reaction))};
}

Safeguards RoverSettings::safeguards() const {
    return {.home = home_,
            .fence = fence(),
            .link_failsafe = linkFailsafe(),
            .is_being_read = !knowsFence() || !linkFailsafe()};
}

}  // namespace transect::mavlink
