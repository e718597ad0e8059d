#include "core/model/goals/goal.h"

namespace transect {
namespace {

Goal::Weights likelyOverLevel(const Prediction& map, double level) {
    // New water keeps drifting in, and has some chance of anything. By the plain chance, the team
    // would wait for it at the edge, and leave what it has found.
    constexpr double kPower = 3;
    Goal::Weights weights(map.mean.size(), 1);
    for (std::size_t i = 0; i < weights.size() && !std::isnan(level); ++i)
        weights[i] =
            std::pow(chanceUnder((map.mean[i] - level) / std::sqrt(map.variance[i])), kPower);
    return weights;
}

}  // namespace

Goal watchGoal() {
    return {.name = "watch",
            .summary =
                "A good map at every moment: of the whole area, or with a level, of what is likely "
                "to be over it.",
            .weights = likelyOverLevel,
            .pace = {.first_pass_sides = 4, .horizon_sides = 3},
            .is_lasting = true};
}

}  // namespace transect
