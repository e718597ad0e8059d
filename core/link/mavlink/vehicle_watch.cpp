#include "core/link/mavlink/vehicle_watch.h"

#include <fmt/core.h>

#include "core/base/text.h"
#include "core/protocol/ardupilot.h"

namespace transect::mavlink {
namespace {

/// Two heartbeats missed, and every other message with them.
constexpr double kOutOfReachS = 2.5;
constexpr double kUnknown16 = 65535;

std::optional<double> valueIf(bool known, double value) {
    return known ? std::optional(value) : std::nullopt;
}

bool hasBit(double mask, std::uint32_t bit) {
    return (std::llround(mask) & bit) != 0;
}

Check failed(const char* subject, std::string finding) {
    return {subject, Check::Result::Failed, std::move(finding)};
}

}  // namespace

const std::vector<std::string>& VehicleWatch::parameterNames() {
    static const std::vector<std::string> names{
        "FS_GCS_ENABLE", "FS_ACTION",    "SYSID_MYGCS",   "MAV_GCS_SYSID",   "FENCE_ENABLE",
        "FENCE_TYPE",    "FENCE_ACTION", "BATT_LOW_VOLT", "SERVO1_FUNCTION", "SERVO3_FUNCTION"};
    return names;
}

bool VehicleWatch::isInReach(double now_s) const {
    return now_s - heard_s_ < kOutOfReachS;
}

void VehicleWatch::take(const Message& message, double now_s) {
    if (std::isfinite(heard_s_) && !isInReach(now_s)) regained_s_ = now_s;
    heard_s_ = now_s;
    switch (message.id()) {
        case Id::Heartbeat: takeHeartbeat(message, now_s); break;
        case Id::StatusText: takeText(lowercase(message.text("text")), now_s); break;
        case Id::EkfStatusReport: takeEstimate(message); break;
        case Id::GpsRawInt: has_fix_ = message["fix_type"] >= 3; break;
        case Id::GlobalPositionInt:
            velocity_mps_ = Point{message["vy"], message["vx"]} / 100;
            heading_ = valueIf(message["hdg"] != kUnknown16, radians(90 - message["hdg"] / 100));
            break;
        case Id::SysStatus: {
            const double percent = message["battery_remaining"];
            const double millivolts = message["voltage_battery"];
            battery_percent_ = valueIf(percent >= 0, percent);
            voltage_ = valueIf(millivolts > 0 && millivolts != kUnknown16, millivolts / 1000);
            const bool is_breached =
                hasBit(message["onboard_control_sensors_enabled"], kFenceSensor) &&
                !hasBit(message["onboard_control_sensors_health"], kFenceSensor);
            if (is_breached) failsafe_s_ = now_s;
            break;
        }
        case Id::ParamValue: {
            const std::string name = message.text("param_id");
            if (std::ranges::count(parameterNames(), name) > 0)
                parameters_[name] = message["param_value"];
            break;
        }
        case Id::MissionCount:
            if (message["mission_type"] == kFenceList) fence_items_ = message.integer("count");
            break;
        default: break;
    }
}

void VehicleWatch::takeHeartbeat(const Message& message, double now_s) {
    heartbeat_s_ = now_s;
    is_rover_ = message["autopilot"] == kArduPilot &&
                (message["type"] == kRover || message["type"] == kBoat);
    armed_ = hasBit(message["base_mode"], kArmed);
    mode_ = message.integer("custom_mode");
    const bool was_critical = is_critical_;
    is_critical_ = message["system_status"] == kCritical;
    if (is_critical_) failsafe_s_ = now_s;
    if (was_critical && !is_critical_) doubts_estimate_ = false;
}

void VehicleWatch::takeText(const std::string& text, double now_s) {
    const auto says = [&](std::string_view words) { return text.find(words) != std::string::npos; };
    // The text comes at once, where the heartbeat might miss a short disarm altogether.
    if (says("throttle disarmed")) armed_ = false;
    if (says("prearm") || text.starts_with("arm:")) return;
    if (says("ekf variance") || (says("ekf failsafe") && !says("cleared"))) doubts_estimate_ = true;
    const bool battery_failsafe = says("battery") && (says("is low") || says("is critical"));
    if (says("failsafe") || says("fence breach") || battery_failsafe) failsafe_s_ = now_s;
}

void VehicleWatch::takeEstimate(const Message& message) {
    // The default of FS_EKF_THRESH.
    constexpr double kHighVariance = 0.8;
    const double flags = message["flags"];
    // A vehicle that stands disarmed may only predict that it will have a position.
    has_estimate_ = armed_ ? hasBit(flags, kEkfPosition) && !hasBit(flags, kEkfStandingStill)
                           : hasBit(flags, kEkfPosition | kEkfPredictedPosition);
    const bool is_high = std::max({message["velocity_variance"], message["pos_horiz_variance"],
                                   message["compass_variance"]}) >= kHighVariance;
    doubts_estimate_ = is_high || (doubts_estimate_ && is_critical_);
}

bool VehicleWatch::estimateFailed() const {
    // The status is critical for a lost radio too, so alone it says nothing of the filter.
    return !has_estimate_ || (is_critical_ && doubts_estimate_);
}

std::optional<double> VehicleWatch::parameter(const std::string& name) const {
    const auto found = parameters_.find(name);
    return found == parameters_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<double> VehicleWatch::listensTo() const {
    return parameter("MAV_GCS_SYSID") ? parameter("MAV_GCS_SYSID") : parameter("SYSID_MYGCS");
}

bool VehicleWatch::hasLinkFailsafe(int station_system) const {
    return failsafeCheck(station_system).result == Check::Result::Passed;
}

Check VehicleWatch::failsafeCheck(int station_system) const {
    const std::optional<double> enabled = parameter("FS_GCS_ENABLE");
    if (!enabled) return failed("failsafe", "it has not said whether its link failsafe is on");
    if (*enabled == 0)
        return failed("failsafe",
                      "its ground-station failsafe is off (FS_GCS_ENABLE), so it will drive on if "
                      "the link is lost");
    if (parameter("FS_ACTION") == 0)
        return failed("failsafe", "its failsafe does nothing, since FS_ACTION is 0");
    if (listensTo().value_or(station_system) != station_system)
        return failed("failsafe",
                      fmt::format("its failsafe listens for system {0}, and Transect is system "
                                  "{1}; add source_system={0} to the link, or change SYSID_MYGCS",
                                  *listensTo(), station_system));
    return {"failsafe", Check::Result::Passed, "it acts by itself if the link is lost"};
}

Check VehicleWatch::fenceCheck() const {
    constexpr std::uint32_t kPolygonFences = 4;
    const std::optional<double> enabled = parameter("FENCE_ENABLE");
    if (!enabled || !fence_items_) return failed("fence", "it has not said whether it has a fence");
    if (*fence_items_ == 0)
        return failed("fence", "it has no fence of its own; uploading a plan gives it one");
    if (*enabled == 0) return failed("fence", "its own fence is switched off (FENCE_ENABLE)");
    if (!hasBit(parameter("FENCE_TYPE").value_or(kPolygonFences), kPolygonFences))
        return failed("fence", "its FENCE_TYPE leaves out polygons");
    if (parameter("FENCE_ACTION") == 0)
        return failed("fence", "its fence only reports a breach, since FENCE_ACTION is 0");
    return {"fence", Check::Result::Passed,
            fmt::format("its own fence of {} points is on", *fence_items_)};
}

VehicleState VehicleWatch::state(int station_system) const {
    VehicleState state{.heading = heading_, .voltage = voltage_};
    if (velocity_mps_) state.speed_mps = norm(*velocity_mps_);
    if (!is_rover_) return state;
    state.armed = armed_;
    state.estimate_failed = estimateFailed();
    for (const char* output : {"SERVO1_FUNCTION", "SERVO3_FUNCTION"}) {
        const double function = parameter(output).value_or(0);
        if (function == kLeftThrottle || function == kRightThrottle) state.pivots = true;
    }
    const double low_voltage = parameter("BATT_LOW_VOLT").value_or(0);
    state.low_voltage = valueIf(low_voltage > 0, low_voltage);
    state.checks = {fenceCheck(), failsafeCheck(station_system)};
    return state;
}

}  // namespace transect::mavlink
