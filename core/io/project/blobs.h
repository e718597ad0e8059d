#pragma once

#include "core/io/project/ground.h"
#include "core/mission/snapshot.h"

/// The binary parts of a mission file, each compressed with Zstandard. docs/formats.md has their
/// layout.
namespace transect::blobs {

std::string encode(const Ground& ground);
std::string encode(const Route& route);
std::string encode(const Overlay& overlay);
std::string encode(const std::vector<Readout>& readouts);
/// Without `exact`, values are rounded to 1/4095 of their range.
std::string encode(const Raster& raster, bool exact);

Ground decodeGround(std::string_view blob);
Route decodeRoute(std::string_view blob);
Overlay decodeOverlay(std::string_view blob);
std::vector<Readout> decodeReadouts(std::string_view blob);
Raster decodeRaster(std::string_view blob);

}  // namespace transect::blobs
