#pragma once

#include <cstdint>
#include <filesystem>

#include "core/base/error.h"
#include "core/field/field.h"
#include "core/io/geodata/contours.h"
#include "core/io/geodata/frame.h"
#include "core/io/input_file.h"

namespace transect {

/// Contours and the filled bands between them, in a local frame.
struct ContourLayers {
    const Frame& frame;
    const Quantity& quantity;
    const std::vector<Contour>& contours;
    const std::vector<Band>& bands;
    /// 0xRRGGBB, one for each band.
    std::vector<std::uint32_t> colours;
};

/// GeoJSON, which has the contours alone, and GeoPackage, DXF, KML and KMZ.
const std::vector<std::string>& contourExtensions();

/// In `crs`, or else the frame's own system. GeoJSON and KML are always in WGS 84, and a DXF
/// drawing is never in degrees.
Warnings writeContourFile(const ContourLayers& layers, const Crs& crs,
                          const std::filesystem::path& path);

/// Whether it is a GeoPackage or a KML file that was written so.
bool isContourFile(const InputFile& file);

}  // namespace transect
