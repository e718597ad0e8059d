#pragma once

#include "core/base/progress.h"
#include "core/io/geodata/frame.h"
#include "core/io/input_file.h"

namespace transect {

/// The lines of a GeoJSON, KML, Shapefile, GeoPackage or WKT file, and the rings of its polygons,
/// in the coordinate system `into`. `crs` is for a file that has none of its own.
std::vector<Path> readLines(const InputFile& file, const Crs& into, const std::string& crs = {},
                            const Progress& progress = {});

}  // namespace transect
