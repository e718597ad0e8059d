#pragma once

#include "core/mission/snapshot.h"
#include "core/workflow/project.h"

namespace transect {

/// Such as "samples", "tracks" and "map".
const std::vector<std::string>& exportKinds();
std::vector<std::string> exportExtensions(const std::string& what);

/// Writes one of exportKinds() as CSV, or a map as GeoTIFF. Returns the number of rows or cells.
std::size_t exportMission(const Project& project, const Snapshot& snapshot, const std::string& what,
                          const std::filesystem::path& path, const Progress& progress = {});

}  // namespace transect
