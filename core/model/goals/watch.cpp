#include "core/model/goals/goal.h"

namespace transect {

Goal watchGoal() {
    return {.name = "watch",
            .summary =
                "A good map of a changing field at every moment: all of it, or with a level, where "
                "the value may be over that.",
            .weights =
                [](const Prediction& map, double level) {
                    return (std::isnan(level) ? mapGoal() : aboveGoal()).weights(map, level);
                },
            .pace = {.first_pass_sides = 4, .horizon_sides = 4},
            .is_lasting = true};
}

}  // namespace transect
