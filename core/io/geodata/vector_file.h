#pragma once

#include <functional>

#include "core/io/geodata/gdal_support.h"

namespace transect {

/// A GeoJSON, KML, GPX, Shapefile or GeoPackage file, open for reading.
class VectorFile {
public:
    explicit VectorFile(const InputFile& file);
    ~VectorFile();
    VectorFile(const VectorFile&) = delete;
    VectorFile& operator=(const VectorFile&) = delete;

    GDALDataset& dataset() const { return *dataset_; }
    std::string format() const;
    bool hasPolygons() const;

private:
    /// A UTF-8 copy of a GeoJSON file that was in another encoding.
    std::string recoded_;
    std::string recoded_path_;
    GDALDatasetUniquePtr dataset_;
};

/// Visits each geometry of a WKT file, and gives the coordinate system that an SRID= names.
Crs forEachWkt(const InputFile& file, const std::function<void(const OGRGeometry&)>& visit);

/// The file's own coordinate system, or `given` where it has none or its own cannot be right.
Crs resolveCrs(const Crs& own, const Box& bounds, const std::string& given);

}  // namespace transect
