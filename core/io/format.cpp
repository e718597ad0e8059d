#include "core/io/format.h"

#include "core/base/text.h"
#include "core/io/geodata/point_file.h"
#include "core/io/geodata/vector_file.h"
#include "core/io/logs/log_file.h"
#include "core/io/project/mission_survey.h"
#include "core/io/table/table_file.h"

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

bool hasNoWktPoints(const FileHead& head) {
    return lowercase(head.text).find("point") == std::string::npos;
}

}  // namespace

FileHead::FileHead(const InputFile& input) : file(input), bytes(input.head(4096)), text(bytes) {
    std::erase(text, '\0');
}

const std::vector<Format>& formats() {
    using enum FileKind;
    // Where two claim a file, the first has it. The table is last, since it takes all the rest.
    static const std::vector<Format> registry{
        missionFormat(),
        rosBagFormat(),
        mcapFormat(),
        dataFlashFormat(),
        rosDatabaseFormat(),
        telemetryLogFormat(),
        gpxFormat(),
        nmeaFormat(),
        {"GeoTIFF", Raster, {".tif", ".tiff"}},
        {"NetCDF",
         Raster,
         {".nc", ".nc4", ".cdf"},
         {},
         beginsWith({"CDF\x01", "CDF\x02", "\x89HDF"})},
        {"ESRI ASCII grid", Raster, {".asc"}, {}, isEsriGrid},
        {"Picture", Raster, {".png", ".jpg", ".jpeg"}},
        {"QGroundControl plan", Outline, {".plan"}, readPointFile},
        {"Well-known text", Points, {".wkt"}, readPointFile, {}, hasNoWktPoints},
        {"GeoJSON", Points, {".geojson"}, readPointFile, isGeoJson, hasPolygons},
        {"KML", Points, {".kml", ".kmz"}, readPointFile, {}, hasPolygons},
        {"Shapefile", Points, {".shp"}, readPointFile, {}, hasPolygons},
        {"GeoPackage", Points, {".gpkg"}, readPointFile, {}, hasPolygons},
        {"Transect project or scenario", Scenario, {".json"}},
        {"Table", Table, {".csv", ".tsv", ".txt", ".xyz"}, readTable},
    };
    return registry;
}

const Format& formatOf(const InputFile& file) {
    const FileHead head(file);
    for (const Format& format : formats()) {
        if (format.has_signature && format.has_signature(head)) return format;
    }
    const auto named = std::ranges::find_if(formats(), [&](const Format& format) {
        return std::ranges::count(format.extensions, file.extension()) > 0;
    });
    const Format& format = named == formats().end() ? formats().back() : *named;
    if (format.kind == FileKind::Table && head.text.starts_with("{\""))
        fail("{}: this is JSON, but neither a scenario (.json) nor GeoJSON", file.name());
    return format;
}

std::vector<std::string> extensionsOf(std::initializer_list<FileKind> kinds) {
    const auto isWanted = [&](FileKind kind) { return std::ranges::count(kinds, kind) > 0; };
    std::vector<std::string> extensions;
    for (const Format& format : formats()) {
        if (isWanted(format.kind) || (format.holds_outline && isWanted(FileKind::Outline)))
            extensions.insert(extensions.end(), format.extensions.begin(), format.extensions.end());
    }
    return extensions;
}

}  // namespace transect
