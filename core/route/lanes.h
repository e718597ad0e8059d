#pragma once

#include <optional>

#include "core/geo/router.h"
#include "core/route/ability.h"
#include "core/route/river.h"

namespace transect {

/// Parallel lanes across one navigable part.
struct LanePattern {
    double spacing_m = 0;
    double angle = 0;
    /// How far short of the shore each lane stops.
    double inset_m = 0;
    /// Of lines at right angles to the lanes, on which a surveyor checks them.
    std::optional<double> cross_spacing_m;
    bool shore_pass = false;
    /// If there is one, the lanes follow its bends in place of the angle: along it, or else across.
    std::shared_ptr<const River> river;
    bool runs_along = true;
};

/// The direction of a compass bearing, or without one the direction that needs the fewest turns.
double laneAngle(const Region& region, std::optional<double> bearing_deg = std::nullopt);

/// A region's extent across lanes at `angle`.
double widthAcross(const Region& region, double angle);

/// What a pattern's lanes are spread over. Their number is that over their spacing.
double widthAcross(const Region& region, const LanePattern& pattern);

/// The lanes, centred so that both outer strips are covered. Coves further than spacing / √2 from
/// any lane get a lane of no length. Cross lines are among them. With a turning radius, each ends
/// where there is room to turn.
std::vector<Segment> laneSegments(const Router& router, int part, const LanePattern& pattern);

/// The pattern's curved lines, in the order of driving from `start`: its pass along the shore, and
/// its lanes along a river. Empty if it has neither.
std::vector<Segment> shoreSegments(const Router& router, Point start, const LanePattern& pattern);

/// The lanes in the order and direction of a short sweep from `start`, and with `closed` back to
/// it. It skips lanes that are too close to turn into.
std::vector<Segment> orderLanes(const Router& router, const std::vector<Segment>& lanes,
                                Point start, bool closed);

/// Cuts a sweep into one stretch for each robot so that the longest, with the way there, is least.
/// The paths leave out the ways there. Robots that have abilities get shares to suit.
std::vector<Path> shareSweep(const Router& router, const Path& sweep, std::span<const Point> starts,
                             std::span<const Ability> abilities = {});

/// A lawnmower survey of the part in which the robots start: a path for each robot.
std::vector<Path> lawnmowerPaths(const Router& router, std::span<const Point> starts,
                                 const LanePattern& pattern,
                                 std::span<const Ability> abilities = {});

/// Whether each robot can drive to its path and along it, with its turns.
bool areInRange(const Router& router, std::span<const Point> starts, std::span<const Path> paths,
                std::span<const Ability> abilities);

/// The finest pattern like `wanted` whose paths each fit in `budget_m`. With abilities, that is
/// the mean of their ranges, and each path fits its own.
LanePattern patternForBudget(const Router& router, std::span<const Point> starts, double budget_m,
                             const LanePattern& wanted, std::span<const Ability> abilities = {});

}  // namespace transect
