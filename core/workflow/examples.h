#pragma once

#include "core/mission/scenario.h"

namespace transect {

/// The first is the one that a first start shows.
const std::vector<std::string>& exampleNames();

/// Throws if there is none, listing those that there are.
Scenario exampleScenario(const std::string& name);

/// An empty square around a place on Earth.
Scenario blankScenarioAt(Point lon_lat, double side_m);

}  // namespace transect
