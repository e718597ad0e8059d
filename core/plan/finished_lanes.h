#pragma once

#include "core/plan/methods.h"

namespace transect {

/// As `sampleLanes`, but without what the `earlier` samples have finished. The figure "finished_m"
/// is the length that is so left out.
Placement sampleUnfinishedLanes(const Router& router, Point depot, LanePattern pattern,
                                const std::vector<Segment>& lanes, double sample_spacing_m,
                                const Observations& earlier);

}  // namespace transect
