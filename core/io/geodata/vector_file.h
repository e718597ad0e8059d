#pragma once

#include <functional>

#include "core/base/progress.h"
#include "core/io/geodata/gdal_support.h"

namespace transect {

/// A GeoJSON, KML, GPX, Shapefile, GeoPackage or WKT file, open for reading.
class VectorFile {
public:
    /// Throws if the file is past a limit, before it is loaded.
    explicit VectorFile(const InputFile& file, Progress progress = {});

    GDALDataset& dataset() const { return *dataset_; }
    const std::string& format() const { return format_; }
    Crs crsOf(OGRLayer& layer) const;
    /// It can be cancelled between any two.
    void forEachFeature(OGRLayer& layer, const std::function<void(const OGRFeature&)>& visit) const;

private:
    /// A file in GDAL's memory, for a copy that GDAL can read better than the original.
    struct Copy {
        explicit Copy(const std::string& extension);
        ~Copy();
        Copy(const Copy&) = delete;
        Copy& operator=(const Copy&) = delete;

        std::string path;
    };

    void readWkt(const InputFile& file);
    /// Gives the path to open: the file's own, or that of the copy.
    std::string prepare(const InputFile& file);

    Progress progress_;
    Copy copy_;
    GDALDatasetUniquePtr dataset_;
    std::string format_;
    /// What the SRID= of a WKT file names.
    Crs wkt_crs_;
};

/// Visits the points, lines and polygons that a geometry is made of, with its curves as lines.
void forEachPart(const OGRGeometry* geometry, const std::function<void(const OGRGeometry&)>& visit);

/// A line itself, or a polygon's rings.
std::vector<const OGRLineString*> linesOf(const OGRGeometry& part);
/// Throws at a vertex that is not a number.
Path pathOf(const OGRLineString& line);

/// The file's own coordinate system, or `given` where it has none or its own cannot be right.
Crs resolveCrs(const Crs& own, const Box& bounds, const std::string& given);

}  // namespace transect
