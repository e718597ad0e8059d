#include "core/io/format.h"

#include "core/base/text.h"
#include "core/io/foreign_file.h"
#include "core/io/geodata/netcdf_samples.h"
#include "core/io/geodata/point_file.h"
#include "core/io/geodata/vector_file.h"
#include "core/io/logs/log_file.h"
#include "core/io/project/mission_survey.h"
#include "core/io/table/table_file.h"
#include "core/io/table/table_formats.h"

namespace transect {
namespace {

using Test = std::function<bool(const FileHead&)>;

Test beginsWith(std::vector<std::string> marks) {
    return [marks = std::move(marks)](const FileHead& head) {
        return std::ranges::any_of(
            marks, [&](const std::string& mark) { return head.bytes.starts_with(mark); });
    };
}

bool isEsriGrid(const FileHead& head) {
    return lowercase(head.bytes).starts_with("ncols");
}

bool isGeoJson(const FileHead& head) {
    const bool has_its_keys = head.mentions("\"coordinates\"") || head.mentions("\"features\"") ||
                              head.mentions("\"FeatureCollection\"");
    return head.file.extension() == ".json" && has_its_keys;
}

bool hasPolygons(const FileHead& head) {
    return within(head.file.name(), [&] { return VectorFile(head.file).hasPolygons(); });
}

bool hasNetCdfSamples(const FileHead& head) {
    return holdsNetCdfSamples(head.file);
}

bool hasNoWktPoints(const FileHead& head) {
    return lowercase(head.text).find("point") == std::string::npos;
}

}  // namespace

FileHead::FileHead(const InputFile& input) : file(input), bytes(input.head(4096)), text(bytes) {
    std::erase(text, '\0');
}

const std::vector<Format>& formats() {
    using enum FileKind;
    static const Format::OtherKind polygons{Outline, hasPolygons};
    // Where two claim a file, the first has it. The table is last, since it takes all the rest.
    static const std::vector<Format> registry{
        missionFormat(),
        rosBagFormat(),
        mcapFormat(),
        dataFlashFormat(),
        dataFlashTextFormat(),
        ulogFormat(),
        rosDatabaseFormat(),
        rosFolderFormat(),
        packedRosFormat(),
        lowranceFormat(),
        telemetryLogFormat(),
        gpxFormat(),
        seaBirdFormat(),
        castAwayFormat(),
        nmeaFormat(),
        {"GeoTIFF", Raster, {".tif", ".tiff"}},
        {"NetCDF",
         Raster,
         {".nc", ".nc4", ".cdf"},
         readNetCdfSamples,
         beginsWith({"CDF\x01", "CDF\x02", "\x89HDF"}),
         Format::OtherKind{Points, hasNetCdfSamples}},
        {"ESRI ASCII grid", Raster, {".asc"}, {}, isEsriGrid},
        {"Picture", Raster, {".png", ".jpg", ".jpeg"}},
        {"QGroundControl plan", Outline, {".plan"}, readPointFile},
        {"Well-known text",
         Points,
         {".wkt"},
         readPointFile,
         {},
         Format::OtherKind{Outline, hasNoWktPoints}},
        {"GeoJSON", Points, {".geojson"}, readPointFile, isGeoJson, polygons},
        {"KML", Points, {".kml", ".kmz"}, readPointFile, {}, polygons},
        {"Shapefile", Points, {".shp", ".zip"}, readPointFile, {}, polygons},
        {"GeoPackage", Points, {".gpkg"}, readPointFile, {}, polygons},
        {"Transect project or scenario", Scenario, {".json"}},
        workbookFormat(),
        gslibFormat(),
        usgsFormat(),
        {"Table", Table, {".csv", ".tsv", ".txt", ".xyz", ".dat"}, readTable},
    };
    return registry;
}

const Format& formatOf(const InputFile& file) {
    const FileHead head(file);
    refuseForeignFile(head);
    for (const Format& format : formats()) {
        if (format.has_signature && format.has_signature(head)) return format;
    }
    const auto named = std::ranges::find_if(formats(), [&](const Format& format) {
        return std::ranges::count(format.extensions, file.extension()) > 0;
    });
    const Format& format = named == formats().end() ? formats().back() : *named;
    if (&format == &formats().back()) requireText(head);
    return format;
}

std::vector<std::string> extensionsOf(std::initializer_list<FileKind> kinds) {
    const auto isWanted = [&](FileKind kind) { return std::ranges::count(kinds, kind) > 0; };
    std::vector<std::string> extensions;
    for (const Format& format : formats()) {
        if (isWanted(format.kind) || (format.other && isWanted(format.other->kind)))
            extensions.insert(extensions.end(), format.extensions.begin(), format.extensions.end());
    }
    return extensions;
}

}  // namespace transect
