#include "core/model/goals/goal.h"

namespace transect {
namespace {

/// The chance that a place will still seem able to pass the level, once more is known.
Goal::Weights mayPassLevel(const Prediction& map, double level) {
    // Of the deviation, this much is taken to be left by then.
    constexpr double kLeftShare = 0.5;
    // So the mean will move by less than a whole deviation.
    constexpr double kMovingShare = 2.0 / 3;
    Goal::Weights weights;
    for (std::size_t i = 0; i < map.mean.size(); ++i) {
        const double score = (map.mean[i] - level) / std::sqrt(map.variance[i]) + kLeftShare;
        weights.push_back(chanceUnder(score / kMovingShare));
    }
    return weights;
}

}  // namespace

Goal aboveGoal() {
    return {.name = "above",
            .summary = "A good map of where the value may be over the level.",
            .weights = mayPassLevel,
            .pace = {.explore = 0.3, .replans = 10},
            .needs_level = true};
}

}  // namespace transect
