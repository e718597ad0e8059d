#include "core/model/goals/goal.h"

namespace transect {
namespace {

/// How nearly each place may match the highest of the map, over its deviation. Times the variance,
/// that is about what a reading there may gain.
Goal::Weights mayBeHighest(const Prediction& map, double /*level*/) {
    const double highest = spreadOf(map.mean).max;
    Goal::Weights weights;
    for (std::size_t i = 0; i < map.mean.size(); ++i) {
        const double deviation = std::sqrt(map.variance[i]);
        const double score = (highest - map.mean[i]) / deviation;
        // A narrow peak surprises a normal model by many deviations, so the tail is Student's.
        weights.push_back(1 / square(1 + square(score) / 3) / deviation);
    }
    return weights;
}

}  // namespace

Goal peakGoal() {
    return {.name = "peak",
            .summary = "Where the field is highest.",
            .weights = mayBeHighest,
            .pace = {.first_pass_sides = 3, .horizon_sides = 2},
            .ample_pace = Goal::Pace{.first_pass_sides = 1.2, .horizon_sides = 1.4},
            .seeks_peak = true,
            .asks_where = true};
}

}  // namespace transect
