#pragma once

#include "core/geo/router.h"

namespace transect {

/// Once along every shore and round every island of the water that holds `start`, as near as routes
/// may go. Each is a closed path, and they are in the order of driving. Their shape is kept to
/// `tolerance_m`.
std::vector<Path> shorePass(const Router& router, Point start, double tolerance_m);

/// One path of loops that follow the outline of `water` inwards, ever further apart. Banks are
/// steep and basins flat, so on a lake these beat lanes. The loops add up to about `length_m`.
Path shoreLoops(const Router& router, const Region& water, Point start, double length_m);

}  // namespace transect
