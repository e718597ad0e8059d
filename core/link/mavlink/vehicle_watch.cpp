#include "core/link/mavlink/vehicle_watch.h"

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

}  // namespace

bool VehicleWatch::isInReach(double now_s) const {
    return now_s - heard_s_ < kOutOfReachS;
}

void VehicleWatch::take(const Message& message, double now_s) {
    if (std::isfinite(heard_s_) && !isInReach(now_s)) regained_s_ = now_s;
    heard_s_ = now_s;
    settings.take(message, now_s);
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
            if (is_breached) takeBreach(now_s);
            break;
        }
        default: break;
    }
}

void VehicleWatch::takeBreach(double now_s) {
    if (now_s - breached_s_ > kOutOfReachS) breach_began_s_ = now_s;
    breached_s_ = now_s;
    failsafe_s_ = now_s;
}

void VehicleWatch::takeArming(bool armed, double now_s) {
    if (armed_ && !armed) disarmed_s_ = now_s;
    armed_ = armed;
}

void VehicleWatch::takeHeartbeat(const Message& message, double now_s) {
    heartbeat_s_ = now_s;
    signs_ = message.is_signed;
    is_rover_ = message["autopilot"] == kArduPilot &&
                (message["type"] == kRover || message["type"] == kBoat);
    takeArming(hasBit(message["base_mode"], kArmed), now_s);
    if (message["custom_mode"] != mode_) mode_changed_s_ = now_s;
    mode_ = message.integer("custom_mode");
    const bool was_critical = is_critical_;
    is_critical_ = message["system_status"] == kCritical;
    if (is_critical_) failsafe_s_ = now_s;
    if (was_critical && !is_critical_) doubts_estimate_ = false;
}

void VehicleWatch::takeText(const std::string& text, double now_s) {
    const auto says = [&](std::string_view words) { return text.find(words) != std::string::npos; };
    // The text comes at once, where the heartbeat might miss a short disarm altogether.
    if (says("throttle disarmed")) takeArming(false, now_s);
    if (says("prearm") || text.starts_with("arm:")) return;
    if (says("ekf variance") || (says("ekf failsafe") && !says("cleared"))) doubts_estimate_ = true;
    const bool battery_failsafe = says("battery") && (says("is low") || says("is critical"));
    if (says("failsafe") || battery_failsafe) failsafe_s_ = now_s;
    if (says("fence breach") && !says("cleared")) takeBreach(now_s);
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

bool VehicleWatch::cameWithBreach(double time_s) const {
    // The status that shows a breach comes twice a second, and some are lost.
    constexpr double kSameBreachS = 3;
    return std::abs(time_s - breach_began_s_) <= kSameBreachS;
}

VehicleState VehicleWatch::state() const {
    VehicleState state{.heading = heading_, .voltage = voltage_};
    if (velocity_mps_) state.speed_mps = norm(*velocity_mps_);
    if (!is_rover_) return state;
    state.armed = armed_;
    state.estimate_failed = estimateFailed();
    state.pivots = settings.pivots();
    const double low_voltage = settings.parameter("BATT_LOW_VOLT").value_or(0);
    state.low_voltage = valueIf(low_voltage > 0, low_voltage);
    state.checks = {settings.fenceCheck(), settings.failsafeCheck()};
    return state;
}

}  // namespace transect::mavlink
