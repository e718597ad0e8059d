#pragma once

#include <string>

#include "core/base/progress.h"

namespace transect {

/// Goes through a KML file, or those in a KMZ, before GDAL does, and throws if it is past a limit.
/// GDAL keeps one ring of an innerBoundaryIs, where Google Earth writes several. A file that has
/// such rings is written to `copy` with a tag for each, and the result is then true.
bool prepareKml(const std::string& path, bool is_zipped, const std::string& copy,
                const Progress& progress);

}  // namespace transect
