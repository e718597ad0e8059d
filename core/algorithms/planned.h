#pragma once

#include "core/mission/algorithm.h"
#include "core/plan/plan.h"

namespace transect {

/// An algorithm that drives this very plan, and maps under the prior that it was proved for.
std::unique_ptr<Algorithm> planDriver(Plan plan, const Prior& prior);

}  // namespace transect
