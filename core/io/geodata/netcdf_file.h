#pragma once

#include "core/io/geodata/raster_file.h"

namespace transect {

/// The surface level of one variable at every time step, unpacked, with land masked out.
SourceRaster readNetCdf(const InputFile& file, const std::string& variable);

/// The water's velocity at the surface, at the file's first time.
struct SourceVelocity {
    /// Its two frames are the two components, in metres a second.
    SourceRaster components;
    /// Whether the first runs along the grid's rows, and not to the east.
    bool follows_grid = false;
};

SourceVelocity readNetCdfVelocity(const InputFile& file);

}  // namespace transect
