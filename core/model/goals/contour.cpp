#include "core/model/goals/goal.h"

namespace transect {
namespace {

/// A place ends on the wrong side about as often as the contour may pass it, times the share of its
/// deviation that is left. So the variance counts against what it is now.
Goal::Weights nearLevel(const Prediction& map, double level) {
    // Between a few tracks, a map's deviations are themselves unsure.
    constexpr double kWidening = 1.5;
    // Of the usual variance. Else the narrow band beside a track would have nearly all the weight.
    constexpr double kLeastShare = 0.25;
    const double least_var = kLeastShare * median(map.variance);
    Goal::Weights weights;
    for (std::size_t i = 0; i < map.mean.size(); ++i) {
        const double variance = map.variance[i] + least_var;
        const double score = (map.mean[i] - level) / (kWidening * std::sqrt(variance));
        weights.push_back(std::exp(-square(score) / 2) / variance);
    }
    return weights;
}

}  // namespace

Goal contourGoal() {
    return {.name = "contour",
            .summary = "Where the field crosses the level.",
            .weights = nearLevel,
            .needs_level = true,
            .asks_where = true};
}

}  // namespace transect
