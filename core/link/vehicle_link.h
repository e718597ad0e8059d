#pragma once

#include "core/link/alarm.h"
#include "core/link/link.h"
#include "core/protocol/autopilot_mission.h"

namespace transect {

/// Something to look at before Start.
struct Check {
    enum class Result { Passed, Failed, Forbids };

    /// One word, such as "fence".
    std::string subject;
    Result result = Result::Passed;
    std::string finding;
};

/// What a vehicle has said of itself. All that is optional is unknown until then.
struct VehicleState {
    std::optional<bool> armed;
    /// Its own filter no longer trusts its position.
    bool estimate_failed = false;
    /// Why the link ended its command by itself. It takes no target until resume().
    std::optional<Alarm> interruption;
    /// Nothing for a protocol that confirms no hold.
    std::optional<Halt> halt;
    std::optional<double> speed_mps;
    /// Of the bow, counter-clockwise from east.
    std::optional<double> heading;
    /// It can turn on the spot.
    bool pivots = false;
    std::optional<double> voltage;
    /// The voltage that the vehicle itself calls low.
    std::optional<double> low_voltage;
    /// A plan has been stored on it through this link.
    bool has_plan = false;
    /// Of its own settings.
    std::vector<Check> checks;
};

/// A link that knows more than a position. Link itself never changes, so that plugins built for it
/// keep working; what is new goes here.
class VehicleLink : public Link {
public:
    virtual VehicleState state() const = 0;
    /// Cuts the motors of any vehicle that it can, and lets it drift.
    virtual void stopMotors(const Target& here) { hold(here, true); }
    /// As upload(), with the fence.
    virtual void store(const AutopilotMission& /*mission*/) { Link::upload({}); }
};

}  // namespace transect
