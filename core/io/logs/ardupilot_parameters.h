#pragma once

#include <map>
#include <optional>
#include <string>

#include "core/geo/point.h"

namespace transect {

/// What an ArduPilot's parameters say of where its sensors are. A place is metres ahead (x) and to
/// starboard (y) of the vehicle's origin. Instances count from 0.
class ArduPilotParameters {
public:
    void set(std::string_view name, double value);

    Point antenna(int instance) const;
    Point rangeFinder(int instance) const;
    /// The instances of the range finders that are in use and look down.
    std::vector<int> sounders() const;

private:
    /// Zero, which is the autopilot's own default, if the log has neither name.
    double valueOf(const std::string& name, const std::string& older_name) const;
    double ofRangeFinder(int instance, std::string_view suffix) const;

    std::map<std::string, double> values_;
};

/// The rotation of a range finder that looks down.
constexpr int kLookingDown = 25;

}  // namespace transect
