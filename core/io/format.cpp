#include "core/io/format.h"

#include "core/base/text.h"
#include "core/io/foreign_file.h"
#include "core/io/geodata/netcdf_samples.h"
#include "core/io/geodata/point_file.h"
#include "core/io/geodata/raster_file.h"
#include "core/io/geodata/vector_contents.h"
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

bool holdsOutline(const FileHead& head) {
    return within(head.file.name(),
                  [&] { return contentsOf(VectorFile(head.file, head.progress)).isOutline(); });
}

Survey readNetCdfOrItsGrid(const InputFile& file, const ReadingOptions& options) {
    return holdsNetCdfSamples(file) ? readNetCdfSamples(file, options)
                                    : readRasterSamples(file, options);
}

bool hasNetCdfSamples(const FileHead& head) {
    return holdsNetCdfSamples(head.file);
}

}  // namespace

FileHead::FileHead(const InputFile& input) : file(input), bytes(input.head(4096)), text(bytes) {
    std::erase(text, '\0');
}

const std::vector<Format>& formats() {
    using enum FileKind;
    static const Format::OtherKind outline{Outline, holdsOutline};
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
        {"GeoTIFF", Raster, {".tif", ".tiff"}, readRasterSamples},
        {"NetCDF",
         Raster,
         {".nc", ".nc4", ".cdf"},
         readNetCdfOrItsGrid,
         beginsWith({"CDF\x01", "CDF\x02", "\x89HDF"}),
         Format::OtherKind{Points, hasNetCdfSamples}},
        {"ESRI ASCII grid", Raster, {".asc"}, readRasterSamples, isEsriGrid},
        {"Picture", Raster, {".png", ".jpg", ".jpeg"}},
        {"QGroundControl plan", Outline, {".plan"}},
        {"Well-known text", Points, {".wkt"}, readPointFile, {}, outline},
        {"GeoJSON", Points, {".geojson"}, readPointFile, isGeoJson, outline},
        {"KML", Points, {".kml", ".kmz"}, readPointFile, {}, outline},
        {"Shapefile", Points, {".shp", ".zip"}, readPointFile, {}, outline},
        {"GeoPackage", Points, {".gpkg"}, readPointFile, {}, outline},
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
