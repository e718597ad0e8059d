#pragma once

#include "app/link/worker_thread.h"
#include "core/workflow/project.h"

namespace transect {

/// What can go wrong on the water.
struct BoatFaults {
    /// Nothing gets through, either way.
    bool silent = false;
    /// The port or the server is gone.
    bool unplugged = false;
    bool no_fix = false;
    bool sensor_silent = false;
    /// The shares of messages that are lost, of those that are damaged, and of readings that the
    /// sensor marks as bad.
    double loss = 0;
    double damage = 0;
    double bad_readings = 0;
    double battery_percent = 90;
    bool failsafe_on = true;
};

struct BoatState {
    Point position;
    /// Set while it is under way.
    std::optional<Point> target;
    /// ArduPilot's, for a MAVLink boat.
    int mode = 0;
    /// Every target that it was given, and its stored mission, in the scenario's frame.
    Path targets;
    Path mission;
    /// Good readings that it has sent.
    std::size_t readings = 0;
};

/// A simulated vehicle that measures a scenario's true field, and speaks a real protocol on a
/// pseudo-terminal or on loopback.
class PracticeBoat {
public:
    /// "mavlink", "nmea" and "ros".
    static const std::vector<std::string>& protocols();

    /// It floats at the start of the scenario's robot with that number.
    PracticeBoat(const Project& project, const std::string& protocol, int robot = 0);
    ~PracticeBoat();

    /// The link that reaches it.
    const std::string& address() const { return address_; }
    BoatState state();
    BoatFaults faults();
    void setFaults(const BoatFaults& faults);
    /// As its pilot would, with the transmitter.
    void switchToManual();

private:
    struct Parts;

    std::string address_;
    std::unique_ptr<Parts> parts_;
    WorkerThread thread_;
};

}  // namespace transect
