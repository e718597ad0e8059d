#pragma once

#include "core/link/safeguards.h"
#include "core/link/vehicle_link.h"

namespace transect {

/// What Transect's own links know beyond the interface of plugins, which cannot grow.
class AutopilotLink : public VehicleLink {
public:
    /// Over the ground, east and north.
    virtual std::optional<Point> velocityMps() const = 0;
    /// For each alarm whose cause it knows better than alarmText() does, what to say instead.
    virtual std::map<Alarm, std::string> particulars() const = 0;
    virtual Safeguards safeguards() const = 0;
};

}  // namespace transect
