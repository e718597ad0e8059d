#pragma once

#include "core/plan/plan.h"

namespace transect {

/// Gives the plan its tours. With a turning radius, its sites become those that the tours really
/// pass.
void routePlan(const PlanRequest& request, const Arguments& arguments, const Progress& progress,
               Plan& plan);

/// Sets a tour's length and time from its route.
void measureTour(const PlanRequest& request, const Placement& placement, PlannedTour& tour);

}  // namespace transect
