#pragma once

#include "core/plan/plan.h"
#include "widgets/canvas/scene.h"

namespace transect {

/// The tours and sites, over the variance that they would leave.
Scene planScene(const Project& project, const PlanRequest& request, const Plan& plan,
                const Progress& progress);

}  // namespace transect
