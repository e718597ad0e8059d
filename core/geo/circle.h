#pragma once

#include "core/geo/region.h"

namespace transect {

/// The regular polygon whose corners lie on the disk's edge.
inline Polygon polygonInside(const Disk& disk, int sides) {
    Polygon polygon;
    for (int side = 0; side < sides; ++side)
        polygon.outer.push_back(disk.centre + disk.radius_m * direction(2 * kPi * side / sides));
    return polygon;
}

/// The regular polygon whose sides touch the disk's edge, so that it covers the disk.
inline Polygon polygonAround(const Disk& disk, int sides) {
    return polygonInside({disk.centre, disk.radius_m / std::cos(kPi / sides)}, sides);
}

}  // namespace transect
