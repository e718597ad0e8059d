#pragma once

#include "core/geo/region.h"

namespace transect {

/// Each site's Voronoi cell clipped to `region`, in the sites' order. Of sites that coincide, the
/// first gets the cell.
std::vector<Region> voronoiCells(std::span<const Point> sites, const Region& region);

/// The part of a convex ring on the side of the line through `origin` that `normal` points away
/// from.
Ring cutByLine(const Ring& convex, Point origin, Point normal);

}  // namespace transect
