#pragma once

#include <gdal_priv.h>
#include <ogr_spatialref.h>
#include <ogrsf_frmts.h>

#include "core/geo/region.h"
#include "core/io/geodata/frame.h"
#include "core/io/input_file.h"

namespace transect {

/// Registers the few drivers that Transect uses, none of which reaches the network.
void prepareGdal();

/// GDAL's name for a file. For a zip archive, that is the folder in it that holds its shapefiles.
std::string gdalPath(const InputFile& file);

/// `kind` is GDAL_OF_RASTER, GDAL_OF_VECTOR or GDAL_OF_MULTIDIM_RASTER. Null if no driver takes it.
GDALDatasetUniquePtr tryOpenDataset(const InputFile& file, unsigned kind);
/// The same, but throws, saying that the file is not `expected`.
GDALDatasetUniquePtr openDataset(const InputFile& file, unsigned kind, std::string_view expected);
/// The two steps of that, for a path of GDAL's own.
GDALDatasetUniquePtr tryOpenPath(const std::string& path, unsigned kind);
[[noreturn]] void refuseAsNot(std::string_view expected);

GDALDatasetUniquePtr memoryRaster(int columns, int rows, int bands, GDALDataType type);
GDALDatasetUniquePtr memoryVectors();

/// With x or longitude first.
OGRSpatialReference referenceOf(const Crs& crs);
Crs crsOf(const OGRSpatialReference* reference);

/// Adds every polygon in `geometry`, and every closed line as one.
void appendPolygons(const OGRGeometry& geometry, std::vector<Polygon>& polygons);

}  // namespace transect
