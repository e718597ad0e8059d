#pragma once

#include "core/geo/finding.h"
#include "core/workflow/planning.h"

namespace transect {

/// Gives a request the model that its earlier samples show: the one that `map` finds, with its
/// shore and its local scales, and with an allowance for what a pilot survey cannot see. A model
/// that is stated in full, or is asked to be stationary, stays the textbook's. With a least depth,
/// the request's area shrinks to the water that is known to have it.
void learnFromPilot(const Project& project, const ModelSpec& stated, PlanRequest& request,
                    Findings& findings, const Progress& progress = {});

}  // namespace transect
