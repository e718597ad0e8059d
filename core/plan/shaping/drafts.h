#pragma once

#include "core/plan/shaping/route_shaper.h"

namespace transect {

/// Routes to begin shaping from. There are always tours through the neediest places. With `sweeps`,
/// there are also lanes both ways, which are hard to beat where the need is even, and with a
/// `shore`, loops along it.
std::vector<Paths> draftsFor(const ShapingProblem& problem, bool sweeps, const Region* shore);

/// The lanes that a lawnmower would drive with these ranges.
Paths fittingLanes(const ShapingProblem& problem);

}  // namespace transect
