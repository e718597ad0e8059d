#pragma once

#include "core/geo/router.h"
#include "core/mission/scenario.h"

/// With mission.vary, the seed draws the problem. No algorithm or team size has a say in it.
namespace transect {

bool isVaried(const Scenario& scenario);

/// Whether one of its shapes has a seed: a random field, or a front with waves.
bool hasRandomShapes(const FieldSpec& field);

/// The field or the density as this scenario's seed draws it, if the scenario is varied.
FieldSpec drawnFor(const Scenario& scenario, FieldSpec field);

/// `given`, and then places drawn evenly from the water of the last of them, or else from the
/// largest. A larger team's starts begin with a smaller one's.
std::vector<Point> drawnStarts(const Router& router, std::vector<Point> given, int count,
                               std::uint64_t seed);

}  // namespace transect
