#pragma once

#include <optional>

#include "core/geo/router.h"

namespace transect {

/// Parallel lanes across one navigable part.
struct LanePattern {
    double spacing_m = 0;
    double angle = 0;
    /// How far short of the shore each lane stops.
    double inset_m = 0;
};

/// The lane direction that needs the fewest turns.
double bestLaneAngle(const Region& region);

/// The lanes, centred so that both outer strips are covered. Coves further than spacing / √2 from
/// any lane get a lane of no length.
std::vector<Segment> laneSegments(const Router& router, int part, const LanePattern& pattern);

/// One path along all the lanes and round obstacles, beginning near `start`.
Path joinLanes(const Router& router, const std::vector<Segment>& lanes, Point start);

/// Cuts a sweep into one stretch for each robot so that the longest, with the way there, is least.
/// With `closed`, the way back counts too. The paths leave out the ways there and back.
std::vector<Path> shareSweep(const Router& router, const Path& sweep, std::span<const Point> starts,
                             bool closed = false);

/// A lawnmower survey of the part in which the robots start: a path for each robot.
std::vector<Path> lawnmowerPaths(const Router& router, std::span<const Point> starts,
                                 const LanePattern& pattern, bool closed = false);

/// The finest pattern whose paths each fit in `budget_m`.
LanePattern patternForBudget(const Router& router, std::span<const Point> starts, double budget_m,
                             std::optional<double> angle = std::nullopt);

}  // namespace transect
