#pragma once

#include "core/mission/algorithm.h"

namespace transect {

AlgorithmInfo informativeAlgorithm();
AlgorithmInfo lawnmowerAlgorithm();
AlgorithmInfo randomAlgorithm();

}  // namespace transect
