#pragma once

#include "core/model/tracks.h"

/// Readings that a sensor took on deck, on the bank or on the road.
namespace transect {

/// Those of a way at which a conductivity is that of air. `conductivities` has one for each, or
/// NaN. Water turns fresh by degrees, but a sensor leaves it at once.
Sequence dryByConductivity(const Sequence& way, std::span<const double> conductivities);

/// Those of a way that were taken on the road, or while the boat stood still before or after its
/// work with values that then leap to those of the water.
Sequence dryByMotion(std::span<const RawSample> readings, const Sequence& way);

}  // namespace transect
