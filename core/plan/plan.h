#pragma once

#include "core/geo/finding.h"
#include "core/geo/router.h"
#include "core/model/goals/goal.h"
#include "core/model/posterior.h"
#include "core/plan/methods.h"
#include "core/route/ability.h"
#include "core/route/motion.h"
#include "core/route/waypoint.h"

namespace transect {

struct PlanRequest {
    Region area;
    Router router;
    double clearance_m = 0;
    /// Navigable.
    Point depot;
    /// Without both of these nothing is proved, and only given sites or lanes can be planned.
    std::optional<Prior> prior;
    std::optional<double> max_var;
    /// Samples that have been taken already.
    Observations earlier;
    /// Of their values.
    std::string unit;
    /// If there are any, they are only routed.
    Observations sites;
    std::string method = "tight";
    /// Those of planParameters(method).
    Settings parameters;
    int robots = 1;
    double speed_mps = 2;
    double sample_time_s = 0;
    std::uint64_t seed = 1;
    /// Puts a place into a message.
    std::function<std::string(Point)> describe;
    /// On the prior's variance.
    VarianceScale scale;
    /// False if the model was learned from too little for its proof to mean anything.
    bool is_model_sound = true;
    Current current;
    /// The share of the range and of the endurance that is left at the end of a sortie.
    double reserve = 0;
    /// The map of the earlier samples. With it, `prior` and `scale` give only a draft, and the
    /// promise is about this.
    PosteriorPtr posterior;
    /// Gives a place in the area's own coordinates, as findings have them.
    std::function<Point(Point)> to_source;
    /// Each robot's speed and budget, or none if they are alike. `speed_mps` is then their mean.
    std::vector<Ability> abilities;
    /// The model of `posterior`.
    std::shared_ptr<const LearnedModel> learned;
    /// What a method that spends a budget is to serve. The density may be empty.
    GoalSpec goal;
    Density density;

    Motion motion() const { return {speed_mps, current}; }
    double speedOf(int robot) const {
        return robot < std::ssize(abilities) ? abilities[robot].speed_mps : speed_mps;
    }
    std::string placeText(Point p) const {
        return describe ? describe(p) : fmt::format("{:.1f}, {:.1f}", p.x, p.y);
    }
};

/// The method's own parameters, and then those that all plans have.
Parameters planParameters(const PlanMethod& method);

struct PlannedTour {
    int robot = 0;
    /// Every vertex, the depot first and last.
    Route route;
    double length_m = 0;
    double time_s = 0;
    int sites = 0;
};

/// The error that the model expects, as the root of the goal's weighted mean of the variance.
struct Forecast {
    struct Step {
        double hours = 0;
        double error = 0;
    };

    double error_before = 0;
    double error_after = 0;
    /// If the plan is broken off after so long.
    std::vector<Step> stopping_early;
    /// If a plan were made for so long.
    std::vector<Step> other_plans;
};

struct Plan {
    Placement placement;
    /// Each robot's sorties, in order.
    std::vector<PlannedTour> tours;
    /// The part of the area that the proof covers.
    Region proven;
    /// An upper bound under the stated model; NaN without one.
    double max_variance = kNoValue;
    bool certified = false;
    Findings findings;
    /// Only a plan that spends a budget has one.
    std::optional<Forecast> forecast;

    double lengthM() const;
    double timeS(int robot) const;
    double makespanS() const;
    double samples() const;
};

/// Throws, saying what can be reached, if the bound cannot be.
Plan makePlan(const PlanRequest& request, const Progress& progress = {});

/// A plan that was made earlier, measured and proved afresh for the request as it stands now.
/// Throws if its tours no longer fit the area or the team.
Plan checkPlan(const PlanRequest& request, Placement placement, std::vector<PlannedTour> tours,
               const Progress& progress = {});

}  // namespace transect
