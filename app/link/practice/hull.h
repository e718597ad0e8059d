#pragma once

#include "core/link/georeference.h"

namespace transect {

/// What can go wrong on the water.
struct BoatFaults {
    /// Nothing gets through, either way.
    bool silent = false;
    /// The port or the server is gone.
    bool unplugged = false;
    /// It is heard, but hears nothing.
    bool deaf = false;
    bool no_fix = false;
    bool estimate_failed = false;
    bool sensor_silent = false;
    /// Its propeller gives no thrust.
    bool fouled = false;
    /// The shares of messages that are lost, of those that are damaged, and of readings that the
    /// sensor marks as bad.
    double loss = 0;
    double damage = 0;
    double bad_readings = 0;
    /// Each message takes this long, either way, and up to `jitter_s` longer, in which MAVLink's
    /// overtake each other.
    double delay_s = 0;
    double jitter_s = 0;
    /// Below 0 it reports none, like a stock BlueBoat.
    double battery_percent = 90;
    double voltage = 15.2;
    bool failsafe_on = true;
    /// It signs its messages, and ignores those that are not signed.
    bool signs = false;
    /// Its sounder calls a ping bad under this depth.
    double least_range_m = 0;
    /// ArduPilot's, in place of its usual ones. Of its fence, it heeds only the circle.
    std::map<std::string, double> parameters;
    Point current_mps;
    /// Zero for a boat that steers by its two motors.
    double turn_radius_m = 0;

    /// The circle round home that a BlueBoat has once its fence is on, and which disarms it.
    void setStockFence(bool is_on) {
        parameters["FENCE_TYPE"] = is_on ? 6 : 4;
        parameters["FENCE_ACTION"] = is_on ? 5 : 2;
    }
    /// A radio near the end of its range.
    void setPoorLink(bool is_poor) {
        loss = is_poor ? 0.15 : 0;
        delay_s = is_poor ? 0.1 : 0;
        jitter_s = is_poor ? 0.2 : 0;
    }
};

struct BoatState {
    Point position;
    /// Of the bow, counter-clockwise from east.
    double heading = 0;
    /// Over the ground.
    Point velocity_mps;
    /// Set while it has somewhere to go, and while it keeps station. With neither, it drifts.
    std::optional<Point> target;
    std::optional<Point> station;
    bool armed = true;
    /// ArduPilot's, for a MAVLink boat.
    int mode = 0;
    /// Every target that it was given, in the scenario's frame.
    Path targets;
    /// What is stored on it: the waypoints with home, their speed, and the fence's vertices.
    Path mission;
    double mission_speed_mps = 0;
    Path fence;
    /// Where AUTO would begin. An upload leaves it as it is.
    int mission_item = 3;
    /// Good readings that it has sent, each counted once.
    std::size_t readings = 0;
};

namespace practice {

/// What the boat knows of itself, and how it moves.
struct Hull {
    Georeference georeference;
    BoatState state;
    BoatFaults faults;
    double time_s = 0;
    double speed_mps = 0;
    /// A field that is positive all over goes out as depth, and any other as the channel "value".
    bool sounds_depth = true;
    /// Through the water.
    double way_mps = 0;

    Target here() const { return georeference.leg(state.position, state.position); }
    void goTo(Point position, bool geographic);
    /// Where it can stop under power.
    void keepStation();
    void cutMotors();
    void advance(double elapsed_s);
};

}  // namespace practice
}  // namespace transect
