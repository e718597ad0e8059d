#include "core/plan/finished_lanes.h"

#include "core/route/sweep.h"

namespace transect {

Placement sampleUnfinishedLanes(const Router& router, Point depot, LanePattern pattern,
                                const std::vector<Segment>& lanes, double sample_spacing_m,
                                const Observations& earlier) {
    if (earlier.empty()) return sampleLanes(router, depot, pattern, lanes, sample_spacing_m);
    const std::vector<Point> done = positionsOf(earlier);
    std::vector<Segment> whole = shoreSegments(router, depot, pattern);
    const bool is_shore_begun = lengthOf(uncoveredLines(whole, pattern, done)) < lengthOf(whole);
    // What is left of a curved line is ordered like any other line.
    if (is_shore_begun) {
        pattern.shore_pass = false;
        pattern.river.reset();
    } else {
        whole.clear();
    }
    whole.insert(whole.end(), lanes.begin(), lanes.end());
    const std::vector<Segment> left = uncoveredLines(whole, pattern, done);
    Placement placement = sampleLanes(router, depot, pattern, left, sample_spacing_m);
    placement.figures.emplace_back("finished_m", lengthOf(whole) - lengthOf(left));
    return placement;
}

}  // namespace transect
