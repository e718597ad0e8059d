#pragma once

#include "core/io/geodata/frame.h"

namespace transect {

/// The metres in one unit of a system that is not in degrees, whatever its projection stretches.
double unitLengthM(const Crs& crs);

}  // namespace transect
