#pragma once

#include "core/route/lanes.h"

namespace transect {

/// A path for each robot, which between them drive `shore` in its order, and then `lanes` in a
/// short one.
std::vector<Path> sweepPaths(const Router& router, std::span<const Point> starts,
                             std::span<const Segment> shore, const std::vector<Segment>& lanes,
                             std::span<const Ability> abilities = {});

double lengthOf(std::span<const Segment> lines);

/// What is left to drive of a pattern's lines, after samples at `done`. A lane is finished where
/// they cover its strip, from whichever tracks, and a cross line or a shore where they lie along
/// it.
std::vector<Segment> uncoveredLines(std::span<const Segment> lines, const LanePattern& pattern,
                                    std::span<const Point> done);

/// The same for robots that have been on these very lines, where only samples along a line finish
/// it, and not those of a way past it. `wander_m` is how far a robot may pass beside its line, and
/// `step_m` how far it goes between readings.
std::vector<Segment> undrivenLines(std::span<const Segment> lines, double spacing_m,
                                   std::span<const Point> done, double wander_m, double step_m);

}  // namespace transect
