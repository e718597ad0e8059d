#pragma once

#include "app/link/practice/hull.h"
#include "app/link/worker_thread.h"
#include "core/workflow/project.h"

namespace transect {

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
    /// As its pilot would.
    void switchToManual();
    void arm(bool armed);
    /// As when its battery is changed. A MAVLink boat then has to be armed again.
    void reboot();

private:
    struct Parts;

    std::string address_;
    std::unique_ptr<Parts> parts_;
    WorkerThread thread_;
};

}  // namespace transect
