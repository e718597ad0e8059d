#pragma once

#include "core/model/cleaning/ways.h"

namespace transect {

/// Runs in which one value lasts far longer than those around it do, while the sensor moves, unless
/// the passes beside them have that very value, as they do over a flat.
Sequence findFrozenReadings(std::span<const RawSample> readings, const Ways& ways);

}  // namespace transect
