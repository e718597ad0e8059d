#pragma once

#include "core/io/geodata/frame.h"
#include "core/io/survey.h"

namespace transect {

/// Each sample's better position in the local frame: from `better` at the sample's time, or from
/// the same row where either has no times. A sample that `better` does not reach stays where it is.
std::vector<Point> matchPositions(const Survey& survey, const Survey& better, const Frame& frame,
                                  Findings& findings);

}  // namespace transect
