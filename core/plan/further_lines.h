#pragma once

#include "core/plan/plan.h"

namespace transect {

/// The method `refine`: the lines that serve the goal most, for a distance or a time. It fills in
/// the plan's sites, tours and forecast. The request must have a posterior.
void planFurtherLines(const PlanRequest& request, const Progress& progress, Plan& plan);

/// That of a plan which has its tours already.
Forecast forecastOf(const PlanRequest& request, const Plan& plan, const Progress& progress);

/// The request's goal, with what its parameters say in its place.
GoalSpec goalOfPlan(const PlanRequest& request);

}  // namespace transect
