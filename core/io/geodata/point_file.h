#pragma once

#include "core/io/text_column.h"

namespace transect {

/// The points of a GeoJSON, KML, Shapefile, GeoPackage or WKT file, or the vertices of its contours
/// or 3D lines. The value is one of their attributes, or else their height.
Survey readPointFile(const InputFile& file, const ReadingOptions& options);

TextColumn readPointTexts(const InputFile& file, const std::string& attribute);

}  // namespace transect
