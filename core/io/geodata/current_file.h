#pragma once

#include "core/geo/current.h"
#include "core/io/geodata/frame.h"
#include "core/io/input_file.h"

namespace transect {

/// The current of a ROMS or other NetCDF file over a box of the local frame. Where it has no data,
/// the water is still.
Current readCurrent(const InputFile& file, const Frame& frame, const Box& box);

}  // namespace transect
