#pragma once

#include <optional>
#include <string>

#include "core/geo/region.h"

/// What a vehicle's own settings make it do, whatever Transect says. Places are longitudes and
/// latitudes.
namespace transect {

/// In the order of ArduPilot Rover's FS_ACTION and FENCE_ACTION.
enum class Reaction {
    Nothing,
    DrivesHome,
    CutsMotors,
    RetracesOrDrivesHome,
    RetracesOrCutsMotors,
    Disarms,
    KeepsStation,
    Unknown,
};

/// Such as "cuts its motors and drifts".
const char* reactionText(Reaction reaction);

struct OwnFence {
    /// A polygon, or with a radius a circle round its one corner.
    struct Zone {
        bool is_inclusion = true;
        Ring corners;
        double radius_m = 0;

        bool operator==(const Zone&) const = default;
    };

    std::vector<Zone> zones;
    /// It may be in any inclusion zone, and need not be in all.
    bool unites_zones = false;
    /// Of the circle round its home, if it has one.
    std::optional<double> home_radius_m;
    /// It stops this far short of the fence.
    double margin_m = 0;
    Reaction reaction = Reaction::Unknown;

    bool operator==(const OwnFence&) const = default;
};

struct LinkFailsafe {
    Reaction reaction = Reaction::Nothing;
    /// From the end of the link.
    double after_s = 0;
    bool acts_with_motors_off = false;
    /// At which it drives by itself.
    std::optional<double> speed_mps;
};

/// All that is optional is unknown until the vehicle has said it.
struct Safeguards {
    /// Its own, which is usually where it was last armed.
    std::optional<Point> home;
    /// Nothing, too, while its fence is off.
    std::optional<OwnFence> fence;
    std::optional<LinkFailsafe> link_failsafe;
    /// More is yet to come.
    bool is_being_read = false;
};

}  // namespace transect
