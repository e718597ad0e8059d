#pragma once

#include "core/model/cleaning/excursions.h"

namespace transect {

/// For readings in no order: those far off the plane through their neighbours, unless the nearest
/// of those lean the same way. It finds none where neighbours say little of each other.
std::vector<Excursion> findScatteredSpikes(std::span<const RawSample> readings,
                                           const Sequence& chosen, const Surveyed& surveyed);

}  // namespace transect
