#pragma once

#include "core/link/georeference.h"
#include "core/link/safeguards.h"
#include "core/link/vehicle_link.h"

namespace transect {

/// Holds a mission against the vehicle's own fence, in the scenario's metres.
class FenceWatch {
public:
    /// It has work to do only if the fence or the home has changed.
    void update(const Safeguards& safeguards, const Georeference& georeference);

    /// Nothing if the robot, and all the `water` that its routes may use, lie within the fence.
    std::vector<Check> faults(Point position, const Region& water) const;
    /// Why it must not be sent along this leg, if so.
    std::optional<std::string> objectionTo(const Segment& leg) const;
    /// Why a robot makes no way here, if the fence is near enough to be the cause.
    std::optional<std::string> causeOfStallAt(Point position) const;

private:
    /// Whether a place is at least `margin_m` inside the zones. Without any, all are.
    bool isInZones(Point place, double margin_m = 0) const;
    Region partOutsideZones(const Region& water) const;
    /// How far from home Transect lets it go.
    double reachM() const;
    std::string circleName() const;
    std::optional<Check> circleFault(Point position, const Region& water) const;
    std::optional<Check> zoneFault(Point position, const Region& water) const;

    std::optional<OwnFence> fence_;
    std::optional<Point> home_lon_lat_;
    std::optional<Disk> circle_;
    /// Nothing if it has no inclusion zone.
    std::optional<Region> included_;
    Region excluded_;
};

}  // namespace transect
