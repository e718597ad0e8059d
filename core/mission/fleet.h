#pragma once

#include "core/field/field.h"
#include "core/mission/setup.h"

namespace transect {

struct Pose {
    double time_s = 0;
    int robot = 0;
    /// Where the robot believes it is.
    Point position;
    double heading = 0;
    double distance_m = 0;
    /// Of the route that it was last given.
    int waypoints_left = 0;
    /// The true position less the believed one. Only a simulation knows it.
    Point error;
    /// Of its budget. It falls back to 0 when the robot gets a fresh battery.
    double spent_m = 0;
};

struct Sample {
    double time_s = 0;
    int robot = 0;
    Point position;
    double value = 0;
};

/// A better position for an earlier sample.
struct Correction {
    /// When it became known.
    double time_s = 0;
    /// Counted over the whole mission, in the order reported.
    std::size_t sample = 0;
    Point position;
};

/// A reading of a channel besides the one that is mapped, such as a sonde's temperature.
struct ChannelReading {
    double time_s = 0;
    int robot = 0;
    Point position;
    double value = 0;
    std::shared_ptr<const Quantity> channel;
};

/// Who a real robot is, and what the UTC was at a moment of the mission. It holds until that
/// robot's next roll call, which comes after a break or when a clock is set.
struct RollCall {
    double time_s = 0;
    int robot = 0;
    std::string name;
    /// Seconds since 1970; NaN if it is not known.
    double utc_s = kNoValue;
};

/// A robot has dropped out of the mission, or has come back to it.
struct Failure {
    double time_s = 0;
    int robot = 0;
    bool is_over = false;
};

/// What has happened since the last report, each list in time order for each robot.
struct Report {
    double time_s = 0;
    std::vector<Pose> poses;
    std::vector<Sample> samples;
    std::vector<Correction> corrections;
    /// The fleet has nothing more to report, ever.
    bool ended = false;
    std::vector<ChannelReading> readings;
    std::vector<RollCall> roll;
    std::vector<Failure> failures;
};

/// The robots: simulated, replayed from a log, or afloat.
class Fleet {
public:
    virtual ~Fleet() = default;

    /// Moves on by one step. The first report has the starting poses.
    virtual Report advance() = 0;
    /// Replaces a robot's route. Every leg has been checked against the area.
    virtual void follow(int robot, const Route& route) = 0;
    /// A robot that has failed has been stopped already. A simulated one also reads no more.
    virtual void setFailed(int /*robot*/, bool /*has_failed*/) {}

    /// Whether the robots do as they are told at once, so that standing still means being stuck.
    virtual bool isSimulated() const { return false; }
    /// Whether its robots are on the water now.
    virtual bool isLive() const { return false; }
    /// All the shoals that have been fenced off so far, for robots that may be called home.
    virtual void avoid(std::span<const Disk> /*shoals*/) {}
    /// The user has changed the true field.
    virtual void setTruth(const FieldPtr& /*truth*/) {}
};

}  // namespace transect
