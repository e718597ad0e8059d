#pragma once

#include "core/plan/plan.h"

namespace transect {

/// What can be surveyed from the depot. Each piece that is left out gets a warning.
Region surveyableArea(const PlanRequest& request, Warnings& warnings);

}  // namespace transect
