#pragma once

#include "core/link/mavlink/rover_settings.h"

namespace transect::mavlink {

/// Keeps what an autopilot has last said of itself.
class VehicleWatch {
public:
    explicit VehicleWatch(int station_system) : settings(station_system) {}

    /// Takes the autopilot's own messages only.
    void take(const Message& message, double now_s);

    bool isInReach(double now_s) const;
    /// Whether mode() still holds, which after a silence takes a new heartbeat.
    bool knowsMode(double now_s) const { return isInReach(now_s) && heartbeat_s_ >= regained_s_; }
    double modeAgeS(double now_s) const { return now_s - heartbeat_s_; }
    /// When it was last heard again after being out of reach.
    double regainedS() const { return regained_s_; }

    /// An ArduPilot rover or boat.
    bool isRover() const { return is_rover_; }
    bool isArmed() const { return armed_; }
    /// -1 before the first heartbeat.
    int mode() const { return mode_; }
    bool estimateFailed() const;
    bool canKeepStation() const { return armed_ && has_fix_ && !estimateFailed(); }
    /// When it last showed a failsafe or a breach of its fence.
    double failsafeS() const { return failsafe_s_; }
    std::optional<double> batteryPercent() const { return battery_percent_; }
    std::optional<Point> velocityMps() const { return velocity_mps_; }
    bool signs() const { return signs_; }
    bool wasDisarmedByFence() const { return cameWithBreach(disarmed_s_); }
    bool wasTakenOverByFence() const { return cameWithBreach(mode_changed_s_); }

    /// All but what only the command knows.
    VehicleState state() const;

    RoverSettings settings;

private:
    void takeHeartbeat(const Message& message, double now_s);
    void takeText(const std::string& text, double now_s);
    void takeEstimate(const Message& message);
    void takeArming(bool armed, double now_s);
    void takeBreach(double now_s);
    bool cameWithBreach(double time_s) const;

    double heard_s_ = -kInfinity;
    double heartbeat_s_ = -kInfinity;
    double regained_s_ = -kInfinity;
    double failsafe_s_ = -kInfinity;
    /// When its last breach of its fence began, and when that was last shown.
    double breach_began_s_ = kInfinity;
    double breached_s_ = -kInfinity;
    double disarmed_s_ = -kInfinity;
    double mode_changed_s_ = -kInfinity;
    bool signs_ = false;
    bool is_rover_ = false;
    bool armed_ = false;
    int mode_ = -1;
    bool is_critical_ = false;
    bool has_fix_ = true;
    bool has_estimate_ = true;
    /// The filter's variances are high, or it has said so in words.
    bool doubts_estimate_ = false;
    std::optional<double> battery_percent_;
    std::optional<double> voltage_;
    std::optional<Point> velocity_mps_;
    std::optional<double> heading_;
};

}  // namespace transect::mavlink
