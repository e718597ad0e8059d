#pragma once

#include <string>

#include "core/protocol/autopilot_mission.h"

namespace transect {

/// QGroundControl's .plan, which holds the fence too.
std::string groundControlPlan(const AutopilotMission& mission);

/// Mission Planner's .waypoints, whose first row is home.
std::string waypointsFile(const AutopilotMission& mission);
/// The fence in the same columns, since it is uploaded by itself.
std::string fenceFile(const AutopilotMission& mission);

}  // namespace transect
