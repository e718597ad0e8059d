#pragma once

#include "core/geo/finding.h"
#include "core/io/geodata/raster_file.h"

namespace transect {

/// A raster on a regular grid in the local frame.
struct PlacedRaster {
    /// They reach a little onto land, so that every point of the outline has a value.
    Frames frames;
    /// The cells that have data at every time.
    Region outline;
};

PlacedRaster placeRaster(SourceRaster source, const Frame& frame, Findings& findings);

}  // namespace transect
