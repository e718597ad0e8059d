#pragma once

#include "core/geo/dubins.h"
#include "core/geo/router.h"
#include "core/route/waypoint.h"

namespace transect {

/// The shortest ways on which a robot gets to where a whole circle fits beside it, nearest first.
/// In the middle of a river, that is a swing to one bank. It looks only some way ahead.
std::vector<Route> waysToTurningPlaces(const Router& router, const Stance& start,
                                       std::size_t count);

}  // namespace transect
