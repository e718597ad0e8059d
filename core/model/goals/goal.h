#pragma once

#include <functional>
#include <string_view>

#include "core/base/parameter.h"
#include "core/gp/model.h"
#include "core/model/goals/goal_spec.h"

namespace transect {

/// Something that a user may want to know of a field. One planner serves all goals, by lowering a
/// weighted sum of the map's variance, and a goal gives the weights. A new one is a file here, and
/// a line in goals().
struct Goal {
    using Weights = std::vector<double>;
    /// How a mission is cut into stages. Distances are the team's, in sides of the area.
    struct Pace {
        /// The share of the budget for the first pass, and the most that it takes.
        double explore = 0.45;
        double first_pass_sides = kInfinity;
        /// How far each later plan looks ahead.
        double horizon_sides = kInfinity;
        /// How often a plan that reaches to the end is made again.
        int replans = 4;
    };

    std::string name;
    std::string summary;
    /// How much the variance matters at each place of a map, in any unit. The level is NaN if there
    /// is none.
    std::function<Weights(const Prediction& map, double level)> weights;
    Pace pace;
    /// A bolder one, for a budget that leaves room to make up for a false lead.
    std::optional<Pace> ample_pace;
    bool needs_level = false;
    /// It is about every moment of a mission, and not only the last.
    bool is_lasting = false;
    bool seeks_peak = false;
    /// Its answer is a place, which a steep or rough field makes no harder to find.
    bool asks_where = false;
};

/// The first is the default.
const std::vector<Goal>& goals();
/// Throws if there is none, listing those that there are.
const Goal& goalNamed(std::string_view name);
/// Throws if it lacks its level.
const Goal& goalOf(const GoalSpec& spec);

/// The declarations of the two settings, under the names that a scenario or a plan has for them.
Parameter goalParameter(std::string name);
Parameter levelParameter(std::string name);

/// The goal's weights, times a density if there is one for each place. Their mean is 1. A map
/// without variances knows nothing yet, and so leaves the density alone.
Goal::Weights goalWeights(const GoalSpec& spec, const Prediction& map,
                          std::span<const double> density = {});

/// How much places matter to the user at a moment.
using Density = std::function<std::vector<double>(std::span<const Point> points, double time_s)>;

Goal mapGoal();
Goal contourGoal();
Goal aboveGoal();
Goal peakGoal();
Goal watchGoal();

/// The chance that a standard normal number is under `score`.
inline double chanceUnder(double score) {
    return std::erfc(-score / std::numbers::sqrt2) / 2;
}

}  // namespace transect
