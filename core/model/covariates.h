#pragma once

#include "core/geo/grid.h"
#include "core/geo/region.h"
#include "core/model/inputs.h"

namespace transect {

/// One band of a raster, which has data in `outline`.
Covariate griddedCovariate(std::string name, std::shared_ptr<const Raster> band, Region outline);

/// A column of readings. If it is measured beside the field's samples too, it is mapped between its
/// readings, and else it is not known there.
Covariate measuredCovariate(std::string name, const Observations& at_samples,
                            const Observations& beside_samples, const Progress& progress = {});

}  // namespace transect
