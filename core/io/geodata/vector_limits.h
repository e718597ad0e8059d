#pragma once

#include <cpl_vsi.h>

#include <functional>
#include <memory>
#include <string>

#include "core/base/progress.h"

/// GDAL holds a whole feature in memory before it says how large that is, so a file's vertices are
/// counted first, as its bytes go by. Paths here are GDAL's, and may lead into a zip archive.
namespace transect {

/// Throws if lines and polygons with so many vertices are past the limit.
void checkVertexCount(std::size_t vertices);

void checkGeoJson(const std::string& path, const Progress& progress);
/// Takes a .shp file, or a folder of them.
void checkShapefiles(const std::string& path, const Progress& progress);
void checkWkt(std::string_view text);

using VsiFile = std::unique_ptr<VSILFILE, int (*)(VSILFILE*)>;
VsiFile openVsiFile(const std::string& path, const char* access = "rb");
/// For a file in an archive, the size that it unpacks to. 0 if there is none.
std::size_t sizeOfVsiFile(const std::string& path);
/// Hands over a file piece by piece, for as long as `take` returns true.
void streamVsiFile(const std::string& path, const Progress& progress,
                   const std::function<bool(std::string_view)>& take);

}  // namespace transect
