#pragma once

#include "core/plan/shaping/route_shaper.h"

namespace transect {

/// Routes through the neediest places, which are added one by one until the ranges are spent. At a
/// `thrift` of 0 the distance to a place does not count, and at 1 its need is divided by it. The
/// routes begin as `kept`, if there are any.
Paths tourDraft(const ShapingProblem& problem, double thrift, const Paths& kept = {});

}  // namespace transect
