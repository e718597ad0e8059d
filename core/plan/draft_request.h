#pragma once

#include "core/plan/plan.h"

namespace transect {

/// The methods place sites for one stationary prior times a local scale. This gives the request
/// the scale under which evenly spread sites leave the same peaks of variance as they do in its own
/// map.
PlanRequest draftRequest(const PlanRequest& request, const Progress& progress);

}  // namespace transect
