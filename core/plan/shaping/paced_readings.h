#pragma once

#include "core/plan/shaping/route_shaper.h"

namespace transect {

/// Whether every robot has a pace, and reads so seldom that the place of each reading matters.
bool hasPacedReadings(const ShapingProblem& problem);

/// Routes on which such readings fall where they are needed most. Where two are to be closer than
/// the pace, the route between them has a bend that takes up the rest. The result is never worse
/// than `shaped`, which is one more draft.
Shaped placePacedReadings(const ShapingProblem& problem, const Paths& shaped,
                          const std::vector<Paths>& drafts);

}  // namespace transect
