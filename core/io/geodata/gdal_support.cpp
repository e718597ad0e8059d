#include "core/io/geodata/gdal_support.h"

#include <gdal_frmts.h>

#include <mutex>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/base/utf8.h"
#include "core/io/geodata/gdal_settings.h"

namespace transect {
namespace {

/// The folder inside a zip archive that holds its shapefiles.
std::string shapefilesInZip(const InputFile& file) {
    constexpr std::size_t kMostNamed = 5;
    const std::string archive = "/vsizip/{" + file.path().string() + "}";
    const CPLStringList entries(VSIReadDirRecursive(archive.c_str()));
    std::vector<std::string> others;
    for (int i = 0; i < entries.size(); ++i) {
        const std::filesystem::path entry = asUtf8(entries[i]);
        // A Mac adds a hidden twin of every file.
        if (entry.string().starts_with("__MACOSX") || entry.filename().empty()) continue;
        if (extensionOf(entry) == ".shp") {
            const std::string folder = std::filesystem::path(entries[i]).parent_path().string();
            return folder.empty() ? archive : archive + "/" + folder;
        }
        if (others.size() < kMostNamed) others.push_back(entry.string());
    }
    if (others.empty()) fail("this is not a zip archive, or it is damaged or empty");
    fail("this zip archive holds no shapefile, but {}; unpack it first", joined(others));
}

Ring ringOf(const OGRSimpleCurve& line) {
    Ring ring;
    for (int i = 0; i < line.getNumPoints(); ++i) {
        ring.push_back({line.getX(i), line.getY(i)});
        if (!isFinite(ring.back())) fail("an outline has a vertex that is not a number");
    }
    if (ring.size() > 1 && ring.front() == ring.back()) ring.pop_back();
    return ring;
}

}  // namespace

void prepareGdal() {
    applyGdalSettings();
    static std::once_flag once;
    std::call_once(once, [] {
        for (const auto registerDriver :
             {GDALRegister_GTiff, GDALRegister_AAIGrid, GDALRegister_netCDF, GDALRegister_PNG,
              GDALRegister_JPEG, GDALRegister_MBTiles, GDALRegister_MEM, RegisterOGRGeoJSON,
              RegisterOGRLIBKML, RegisterOGRShape, RegisterOGRGeoPackage, RegisterOGRGPX,
              RegisterOGRMEM, RegisterOGRDXF}) {
            registerDriver();
        }
        // MBTiles opens its database and its tiles through these. No user's file is given to them.
        RegisterOGRSQLite();
        GDALRegister_WEBP();
        for (const EmbeddedFile& file : embeddedFiles()) {
            auto* bytes = reinterpret_cast<GByte*>(const_cast<char*>(file.bytes.data()));
            VSIFCloseL(VSIFileFromMemBuffer(fmt::format("/vsimem/transect/{}", file.name).c_str(),
                                            bytes, file.bytes.size(), FALSE));
        }
    });
}

std::string gdalPath(const InputFile& file) {
    if (file.embedded()) return "/vsimem/transect/" + file.name().substr(file.name().find(':') + 1);
    return file.extension() == ".zip" ? shapefilesInZip(file) : file.path().string();
}

GDALDatasetUniquePtr tryOpenPath(const std::string& path, unsigned kind) {
    prepareGdal();
    CPLErrorReset();
    // Named again, since a program that uses this library may have registered drivers such as VRT,
    // through which a file can name other files and hosts.
    constexpr std::array<const char*, 12> kDrivers{"GTiff",          "AAIGrid", "netCDF",  "PNG",
                                                   "JPEG",           "MBTiles", "GeoJSON", "LIBKML",
                                                   "ESRI Shapefile", "GPKG",    "GPX",     nullptr};
    return GDALDatasetUniquePtr(
        GDALDataset::Open(path.c_str(), kind | GDAL_OF_READONLY, kDrivers.data()));
}

GDALDatasetUniquePtr tryOpenDataset(const InputFile& file, unsigned kind) {
    prepareGdal();
    return tryOpenPath(gdalPath(file), kind);
}

void refuseAsNot(std::string_view expected) {
    const std::string_view cause = CPLGetLastErrorMsg();
    fail("this is not {}, or it is damaged{}{}", expected, cause.empty() ? "" : ": ",
         trimmed(cause.substr(0, 300)));
}

GDALDatasetUniquePtr openDataset(const InputFile& file, unsigned kind, std::string_view expected) {
    GDALDatasetUniquePtr dataset = tryOpenDataset(file, kind);
    if (!dataset) refuseAsNot(expected);
    return dataset;
}

GDALDatasetUniquePtr memoryRaster(int columns, int rows, int bands, GDALDataType type) {
    prepareGdal();
    GDALDatasetUniquePtr dataset(GetGDALDriverManager()->GetDriverByName("MEM")->Create(
        "", columns, rows, bands, type, nullptr));
    if (!dataset) fail("there is not enough memory for a raster of {} × {}", columns, rows);
    return dataset;
}

GDALDatasetUniquePtr memoryVectors() {
    prepareGdal();
    return GDALDatasetUniquePtr(GetGDALDriverManager()->GetDriverByName("Memory")->Create(
        "", 0, 0, 0, GDT_Unknown, nullptr));
}

OGRSpatialReference referenceOf(const Crs& crs) {
    prepareGdal();
    OGRSpatialReference reference;
    if (reference.importFromWkt(crs.wkt.c_str()) != OGRERR_NONE)
        fail("the coordinate system {} cannot be read", inQuotes(crs.name));
    reference.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    return reference;
}

Crs crsOf(const OGRSpatialReference* given) {
    if (!given || !(given->IsGeographic() || given->IsProjected())) return {};
    OGRSpatialReference reference(*given);
    reference.DemoteTo2D(nullptr);
    if (!reference.GetAuthorityCode(nullptr)) {
        OGRSpatialReference* match = reference.FindBestMatch(25);
        if (match) {
            // Files often give a standard system a name of their own.
            const std::array<const char*, 3> loosely{
                "CRITERION=EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS",
                "IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES", nullptr};
            if (reference.IsSame(match, loosely.data())) reference = *match;
            match->Release();
        }
    }
    char* wkt = nullptr;
    const std::array<const char*, 2> options{"FORMAT=WKT2", nullptr};
    reference.exportToWkt(&wkt, options.data());
    const char* authority = reference.GetAuthorityName(nullptr);
    const char* code = reference.GetAuthorityCode(nullptr);
    Crs crs{authority && code ? fmt::format("{}:{}", authority, code) : reference.GetName(),
            wkt ? wkt : "", reference.IsGeographic() != 0};
    CPLFree(wkt);
    return crs;
}

void appendPolygons(const OGRGeometry& geometry, std::vector<Polygon>& polygons) {
    if (geometry.IsEmpty()) return;
    if (geometry.hasCurveGeometry())
        return appendPolygons(*std::unique_ptr<OGRGeometry>(geometry.getLinearGeometry()),
                              polygons);
    const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
    if (type == wkbPolygon) {
        const OGRPolygon& polygon = *geometry.toPolygon();
        polygons.push_back({ringOf(*polygon.getExteriorRing()), {}});
        for (int i = 0; i < polygon.getNumInteriorRings(); ++i)
            polygons.back().holes.push_back(ringOf(*polygon.getInteriorRing(i)));
    } else if (type == wkbLineString && geometry.toLineString()->get_IsClosed()) {
        polygons.push_back({ringOf(*geometry.toLineString()), {}});
    } else if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection)) {
        for (const OGRGeometry* part : *geometry.toGeometryCollection())
            appendPolygons(*part, polygons);
    }
}

}  // namespace transect
