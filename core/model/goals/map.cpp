#include "core/model/goals/goal.h"

namespace transect {

Goal mapGoal() {
    return {.name = "map",
            .summary = "A good map of the whole area.",
            .weights = [](const Prediction& map,
                          double /*level*/) { return Goal::Weights(map.mean.size(), 1); },
            .pace = {.explore = 0.3}};
}

}  // namespace transect
