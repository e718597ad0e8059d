#pragma once

#include <string>

#include "core/geo/region.h"

namespace transect {

struct Mended {
    Region region;
    /// What was wrong with the outline; empty if nothing.
    std::string fault;
};

/// The union of polygons that may overlap or cross themselves.
Mended mend(const std::vector<Polygon>& polygons);

Region intersection(const Region& a, const Region& b);
Region difference(const Region& a, const Region& b);

/// The points at least `margin_m` from every edge, less a little at corners, which stay sharp.
/// A negative margin grows the region.
Region shrunk(const Region& region, double margin_m);

/// The same with round corners, whose chords cut the true arc by half a per cent of the margin.
Region shrunkRound(const Region& region, double margin_m);

/// Fewer vertices, with the outline moved by at most `tolerance_m`.
Region simplified(const Region& region, double tolerance_m);

Region convexHull(std::span<const Point> points);

/// Each point's neighbours in the Delaunay triangulation. Of points that coincide, only the first
/// has any.
std::vector<std::vector<int>> delaunayNeighbours(std::span<const Point> points);

}  // namespace transect
