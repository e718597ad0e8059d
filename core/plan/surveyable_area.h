#pragma once

#include "core/plan/plan.h"

namespace transect {

/// What can be surveyed from the depot. The findings have the pieces that are left out.
Region surveyableArea(const PlanRequest& request, Findings& findings);

}  // namespace transect
