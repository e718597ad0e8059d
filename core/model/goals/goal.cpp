#include "core/model/goals/goal.h"

#include "core/base/text.h"

namespace transect {
namespace {

/// Weights that add up to nothing say nothing, and become even.
void scaleToMeanOne(Goal::Weights& weights) {
    for (double& weight : weights) weight = std::isfinite(weight) ? std::max(0.0, weight) : 0;
    const double mean = spreadOf(weights).mean;
    for (double& weight : weights) weight = mean > 0 ? weight / mean : 1;
}

std::vector<std::string> goalNames() {
    std::vector<std::string> names;
    for (const Goal& goal : goals()) names.push_back(goal.name);
    return names;
}

}  // namespace

const std::vector<Goal>& goals() {
    static const std::vector<Goal> all{mapGoal(), contourGoal(), aboveGoal(), peakGoal(),
                                       watchGoal()};
    return all;
}

const Goal& goalNamed(std::string_view name) {
    const auto found = std::ranges::find(goals(), name, &Goal::name);
    if (found == goals().end())
        fail("there is no goal {}; the goals are {}", inQuotes(name), joined(goalNames()));
    return *found;
}

const Goal& goalOf(const GoalSpec& spec) {
    const Goal& goal = goalNamed(spec.name);
    if (goal.needs_level && !spec.level)
        fail("the goal {} needs a level; set level to a value in the field's own unit", goal.name);
    return goal;
}

Parameter goalParameter(std::string name) {
    std::string help = "What you want to know.";
    for (const Goal& goal : goals()) help += fmt::format(" {}: {}", goal.name, goal.summary);
    return Parameter::choice(std::move(name), "Goal", goalNames(), std::move(help));
}

Parameter levelParameter(std::string name) {
    return Parameter::number(std::move(name), "Level", "", -1e20, 1e20, {},
                             "The value that the goal is about, in the field's own unit.", "none");
}

Goal::Weights goalWeights(const GoalSpec& spec, const Prediction& map,
                          std::span<const double> density) {
    // A model can be sure and wrong, so no place is given up altogether.
    constexpr double kLeastWeight = 0.002;
    Goal::Weights weights(map.mean.size(), 1);
    if (spreadOf(map.variance).max > 0)
        weights = goalNamed(spec.name).weights(map, spec.level.value_or(kNoValue));
    scaleToMeanOne(weights);
    Goal::Weights painted(density.begin(), density.end());
    scaleToMeanOne(painted);
    for (std::size_t i = 0; i < weights.size(); ++i)
        weights[i] = (weights[i] + kLeastWeight) * (painted.empty() ? 1 : painted[i]);
    scaleToMeanOne(weights);
    return weights;
}

}  // namespace transect
