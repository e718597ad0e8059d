#pragma once

#include <deque>

#include "core/mission/algorithm.h"

namespace transect {

/// The built-in algorithms, and then those that were registered.
const std::deque<AlgorithmInfo>& algorithms();

/// Throws if there is none, listing those that there are.
const AlgorithmInfo& algorithmNamed(std::string_view name);

/// Call it before any mission starts. The name must be new.
void registerAlgorithm(AlgorithmInfo info);

}  // namespace transect
