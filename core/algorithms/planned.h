#pragma once

#include "core/mission/algorithm.h"
#include "core/plan/plan.h"

namespace transect {

/// An algorithm that drives this very plan, and maps under the prior that it was proved for.
/// With `keeps_its_ways`, the robots follow every turn of its tours, which avoid more than the
/// land.
std::unique_ptr<Algorithm> planDriver(const Setup& setup, Plan plan, const Prior& prior,
                                      bool keeps_its_ways);

/// Those robots' speeds and budgets, as a plan takes them: none if the team is alike in both.
std::vector<Ability> abilitiesOf(const Setup& setup, std::span<const int> robots);

}  // namespace transect
