#pragma once

#include "core/model/cleaning/trail.h"

namespace transect {

/// Gives each ping its chance of being false, and the field at its place. It learns how the field
/// moves, and what false readings are like and how often they come, and mends `surveyed` to suit.
FalseKinds judgeAlongTracks(std::span<const RawSample> readings, const Ways& ways,
                            std::vector<Trail>& trails, Surveyed& surveyed);

}  // namespace transect
