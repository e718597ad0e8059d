#pragma once

#include <deque>

#include "core/link/vehicle_link.h"

/// Each of these follows one thing that can go wrong with a robot over time.
namespace transect {

/// How long a robot that an alarm holds, or that is not heard, is waited for by its team.
double giveUpS(const LinkAddress& address);

/// Judges a battery by its percentage, and by its voltage where there is none or a limit is set.
class BatteryWatch {
public:
    explicit BatteryWatch(const LinkAddress& address);

    void update(std::optional<double> percent, const VehicleState& vehicle, double now_s);
    bool isLow() const;
    Check check() const;

private:
    std::optional<double> lowVoltage() const;
    int cells() const;

    double least_percent_;
    /// NaN unless the link sets it.
    double least_voltage_;
    std::optional<double> percent_;
    std::optional<double> voltage_;
    std::optional<double> own_low_voltage_;
    double highest_voltage_ = 0;
    /// When the voltage was last above the limit.
    double sound_s_ = -kInfinity;
    double now_s_ = 0;
};

/// Follows the depth under a robot, whichever channel is being mapped.
class DepthWatch {
public:
    explicit DepthWatch(const LinkAddress& address);

    void add(const Reading& reading, double now_s);
    /// A robot that is started in shallow water may leave it, but not go on into less.
    void acceptPresentDepth(double now_s);
    /// Whether it is too shallow, or shoals so fast that it will be before the robot can stop.
    bool isShallow(double now_s) const;
    /// What to say instead of "shallow water", if only the trend is alarming.
    std::optional<std::string> trendText(double now_s) const;
    /// Nothing for a robot with no sounder.
    std::optional<Check> check(double now_s) const;

private:
    struct Ping {
        double depth_m = 0;
        double time_s = 0;
    };

    /// The greatest of the last few, so that one false echo stops nothing.
    std::optional<double> depthM(double now_s) const;
    bool isUnderLimit(double now_s) const;
    bool isShoalingFast(double now_s) const;
    /// The middle depth and the middle time of one third of the pings, counted from 0.
    Ping middleOfThird(std::size_t third) const;

    double least_depth_m_;
    double accepted_m_ = kInfinity;
    std::string origin_;
    int origin_rank_ = 0;
    std::deque<Ping> pings_;
    double heard_s_ = -kInfinity;
};

/// The velocity over the ground that a robot's fixes show.
class MotionWatch {
public:
    void add(Point position, double now_s);
    /// Over the last two seconds or so. Nothing without fresh fixes.
    std::optional<Point> velocityMps(double now_s) const;

private:
    struct Seen {
        Point position;
        double time_s = 0;
    };

    std::deque<Seen> seen_;
};

}  // namespace transect
