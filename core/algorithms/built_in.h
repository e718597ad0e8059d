#pragma once

#include "core/mission/algorithm.h"

namespace transect {

AlgorithmInfo informativeAlgorithm();
AlgorithmInfo lawnmowerAlgorithm();
AlgorithmInfo randomAlgorithm();
AlgorithmInfo ragAlgorithm();
AlgorithmInfo dpartAlgorithm();
AlgorithmInfo coverageAlgorithm();
AlgorithmInfo refineAlgorithm();
AlgorithmInfo plannedAlgorithm(std::string_view method_name);

}  // namespace transect
