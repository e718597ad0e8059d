#include "core/model/goals/goal.h"

namespace transect {
namespace {

/// The chance that a place will still seem able to pass the level, once more is known.
Goal::Weights mayPassLevel(const Prediction& map, double level) {
    // Of the deviation, this much is taken to be left by then.
    constexpr double kLeftShare = 0.5;
    Goal::Weights weights;
    for (std::size_t i = 0; i < map.mean.size(); ++i)
        weights.push_back(
            chanceUnder((map.mean[i] - level) / std::sqrt(map.variance[i]) + kLeftShare));
    return weights;
}

}  // namespace

Goal aboveGoal() {
    return {.name = "above",
            .summary = "A good map of where the value may be over the level.",
            .weights = mayPassLevel,
            .pace = {.replans = 6},
            .needs_level = true};
}

}  // namespace transect
