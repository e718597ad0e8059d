#pragma once

#include "core/model/cleaning/along_tracks.h"

namespace transect {

/// Whether the wild runs of a survey are patches of the field itself, as rain or a turbid plume
/// has. False readings either stay at one level, or know nothing of each other. Those of a patch
/// vary, and yet follow on from each other.
bool areWildRunsPatches(const std::vector<Trail>& trails, const FalseKinds& kinds);

}  // namespace transect
