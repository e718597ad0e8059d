#pragma once

#include <vector>

#include "core/geo/point.h"

namespace transect {

/// Ground where the field is either as the map has it, or else as some doubtful readings have it.
struct DoubtfulPatch {
    /// Of those readings.
    std::vector<Point> positions;
    /// The value that is furthest from the field around, and that field.
    double peak = 0;
    double around = 0;
    double chance_real = 0;
    /// How far beside the readings such a feature would reach.
    double reach_m = 0;
};

}  // namespace transect
