#pragma once

#include "core/geo/region.h"

/// From what people draw to the water that they mean.
namespace transect {

/// Whether a path within `bounds`, whose ends are `gap` apart, is meant to go all the way round.
bool mayBeClosed(double gap, const Box& bounds);

struct ClosedPaths {
    std::vector<Ring> rings;
    /// The straight lines that were drawn in to close them.
    std::vector<Segment> bridges;
    /// What is left, after joining.
    std::vector<Path> open;
};

/// Joins paths that go on from each other, and closes those that then go round something. They
/// must be in metres.
ClosedPaths closePaths(std::vector<Path> paths);

struct Islands {
    /// The polygons of water, with the islands as their holes.
    std::vector<Polygon> water;
    /// The middle of each polygon that has been taken for an island.
    std::vector<Point> places;
};

/// A polygon inside another is an island in it, and one on an island is a pond.
Islands findIslands(const std::vector<Polygon>& polygons);

}  // namespace transect
