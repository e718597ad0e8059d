#pragma once

#include "core/io/input_file.h"
#include "core/io/survey.h"

namespace transect {

/// The points of a GeoJSON, KML, Shapefile, GeoPackage or WKT file. The value is one of their
/// attributes, or else their height.
Survey readPointFile(const InputFile& file, const ReadingOptions& options);

}  // namespace transect
