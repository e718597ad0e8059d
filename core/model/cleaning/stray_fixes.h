#pragma once

#include "core/model/tracks.h"

namespace transect {

/// Those of `chosen` whose position is false: a few far from all the rest, or a jump off the track
/// and back. A second site that the sensor had the time to reach is no stray.
Sequence findStrayFixes(std::span<const RawSample> readings, const Sequence& chosen);

}  // namespace transect
