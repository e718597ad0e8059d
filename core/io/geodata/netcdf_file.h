#pragma once

#include "core/io/geodata/raster_file.h"

namespace transect {

/// The surface level of one variable at every time step, unpacked, with land masked out.
SourceRaster readNetCdf(const InputFile& file, const std::string& variable);

}  // namespace transect
