#pragma once

#include "core/geo/point.h"

namespace transect {

/// The direction of travel at each fix of a track, as a unit vector. While the vehicle stands
/// still, it keeps the direction that it has there. All are zero if it never moves.
std::vector<Point> coursesAlong(const Path& track);

}  // namespace transect
