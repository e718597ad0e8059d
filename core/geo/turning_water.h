#pragma once

#include "core/geo/region.h"

namespace transect {

/// Some water, as it is to a vehicle that cannot turn on the spot.
struct TurningWater {
    /// Where a full circle fits with a little to spare, and the channels between such places.
    Region open;
    /// The bays in which it could not turn round. Mere corners are not among them.
    std::vector<Polygon> narrow_bays;
};

TurningWater turningWater(const Region& water, double radius_m);

}  // namespace transect
