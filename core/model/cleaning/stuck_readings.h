#pragma once

#include "core/model/tracks.h"

/// Readings of a sensor that had stopped measuring.
namespace transect {

/// The zeros that a sounder gives when it hears no bed. A line of zeros alone is a drawn shore.
Sequence findDropouts(std::span<const RawSample> readings, const Sequence& line);

/// Runs in which one value lasts far longer than those around it do, while the sensor moves.
std::vector<Sequence> findFrozenRuns(std::span<const RawSample> readings, const Sequence& way,
                                     double step_m);

}  // namespace transect
