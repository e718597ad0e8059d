#pragma once

#include "core/mission/scenario.h"

namespace transect {

/// By its whole name, "fleet.speed_mps", or by its last part. Null if there is none.
const Parameter* findScenarioParameter(const std::string& key);

/// What each of fleet.members may set.
const Parameters& memberParameters();

/// fleet.robots, or else the number of starts or of members, whichever is larger.
int teamSize(const Scenario& scenario);

}  // namespace transect
