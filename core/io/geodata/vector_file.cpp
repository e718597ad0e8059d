#include "core/io/geodata/vector_file.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/geodata/position_checks.h"
#include "core/io/line_reader.h"

namespace transect {

VectorFile::VectorFile(const InputFile& file) {
    const std::string head = file.head(4);
    const bool is_json = file.extension() == ".geojson" || file.extension() == ".json";
    if (is_json && head.find('\0') != std::string::npos) {
        prepareGdal();
        recoded_ = readText(file, limits::kJsonBytes);
        recoded_path_ = fmt::format("/vsimem/{}.geojson", fmt::ptr(this));
        VSIFCloseL(VSIFileFromMemBuffer(recoded_path_.c_str(),
                                        reinterpret_cast<GByte*>(recoded_.data()), recoded_.size(),
                                        FALSE));
        dataset_.reset(GDALDataset::Open(recoded_path_.c_str(), GDAL_OF_VECTOR));
        if (!dataset_) VSIUnlink(recoded_path_.c_str());
    }
    if (!dataset_)
        dataset_ =
            openDataset(file, GDAL_OF_VECTOR, "a GeoJSON, KML, GPX, Shapefile or GeoPackage file");
}

VectorFile::~VectorFile() {
    dataset_.reset();
    if (!recoded_path_.empty()) VSIUnlink(recoded_path_.c_str());
}

std::string VectorFile::format() const {
    const std::string driver = dataset_->GetDriverName();
    return driver == "ESRI Shapefile" ? "shapefile"
           : driver == "LIBKML"       ? "kml"
           : driver == "GPKG"         ? "geopackage"
                                      : lowercase(driver);
}

bool VectorFile::hasPolygons() const {
    std::vector<Polygon> polygons;
    for (OGRLayer* layer : dataset_->GetLayers()) {
        for (const auto& feature : *layer) {
            if (const OGRGeometry* geometry = feature->GetGeometryRef())
                appendPolygons(*geometry, polygons);
            if (!polygons.empty()) return true;
        }
    }
    return false;
}

Crs forEachWkt(const InputFile& file, const std::function<void(const OGRGeometry&)>& visit) {
    std::string text = readText(file, limits::kJsonBytes);
    std::ranges::replace(text, '\n', ' ');
    Crs crs;
    for (std::string_view rest = trimmed(text); !rest.empty();) {
        if (lowercase(rest.substr(0, 5)) == "srid=") {
            const std::size_t end = rest.find(';');
            if (end == std::string_view::npos) fail("the SRID must end with a semicolon");
            crs = Crs::parse(std::string(rest.substr(5, end - 5)));
            rest.remove_prefix(end + 1);
        }
        const char* cursor = rest.data();
        OGRGeometry* geometry = nullptr;
        if (OGRGeometryFactory::createFromWkt(&cursor, nullptr, &geometry) != OGRERR_NONE) {
            fail("{} is not WKT, such as POLYGON ((0 0, 100 0, 100 100, 0 100, 0 0))",
                 inQuotes(rest));
        }
        visit(*std::unique_ptr<OGRGeometry>(geometry));
        rest = trimmed(rest.substr(std::min<std::size_t>(rest.size(), cursor - rest.data())));
    }
    return crs;
}

Crs resolveCrs(const Crs& own, const Box& bounds, const std::string& given) {
    // GeoJSON is always said to be in degrees, even when its author wrote metres.
    const Box globe{{-360, -90}, {360, 90}};
    const bool impossible =
        own.geographic && !(globe.contains(bounds.min) && globe.contains(bounds.max));
    if (impossible && hasExchangedAngles(bounds.centre()) && given.empty())
        refuseExchangedAngles(bounds.centre());
    if (impossible && given.empty()) {
        failWith({"crs", {}, "name their coordinate system, or none for plain metres"},
                 "the positions reach {:.7g}, {:.7g}, which is not the longitude and latitude that "
                 "the file declares",
                 bounds.max.x, bounds.max.y);
    }
    return own.empty() || impossible || lowercase(given) == "none" ? Crs::parse(given) : own;
}

}  // namespace transect
