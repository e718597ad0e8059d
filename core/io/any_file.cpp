#include "core/io/any_file.h"

#include "core/base/text.h"
#include "core/io/geodata/gdal_support.h"
#include "core/io/geodata/point_file.h"
#include "core/io/geodata/vector_file.h"
#include "core/io/logs/log_file.h"
#include "core/io/project/mission_record.h"
#include "core/io/table/table_file.h"

namespace transect {
namespace {

bool isOneOf(const std::string& extension, std::initializer_list<std::string_view> list) {
    return std::ranges::find(list, extension) != list.end();
}

Survey missionSurvey(const InputFile& file, const ReadingOptions& options) {
    const MissionRecord record = readMission(file);
    Survey survey{"mission", record.ground.frame.crs(), record.ground.field.quantity};
    if (const auto& field = record.scenario.field; field && !field->name.empty())
        survey.quantity = {field->name, field->unit};
    survey.channels = {survey.quantity.name};
    if (record.repeats > 0) survey.skipped["repeat of a ping"] = record.repeats;
    const std::vector<Sample> samples = record.end.correctedSamples();
    std::vector<Point> positions;
    for (const Sample& sample : samples) positions.push_back(sample.position);
    positions = record.ground.frame.toSource(std::move(positions));
    survey.positions = positions.size();
    survey.bounds = Box::of(positions);
    for (std::size_t i = 0; i < samples.size(); ++i) {
        if (std::ranges::all_of(options.filters, [&](const RangeFilter& filter) {
                return filter.keeps(samples[i].value);
            })) {
            survey.samples.push_back(
                {positions[i], samples[i].value, samples[i].time_s, i, samples[i].robot});
        } else {
            survey.skip("filtered out");
        }
    }
    return survey;
}

}  // namespace

FileKind kindOf(const InputFile& file) {
    const std::string extension = file.extension();
    std::string head = file.head(4096);
    if (extension == ".transect" ||
        (head.starts_with("SQLite format 3") && head.find("TRSC") == 68))
        return FileKind::Mission;
    if (!logFormatOf(file).empty()) return FileKind::Log;
    if (isOneOf(extension,
                {".tif", ".tiff", ".nc", ".nc4", ".cdf", ".asc", ".png", ".jpg", ".jpeg"}) ||
        head.starts_with("CDF\x01") || head.starts_with("CDF\x02") || head.starts_with("\x89HDF") ||
        lowercase(head).starts_with("ncols")) {
        return FileKind::Raster;
    }
    std::erase(head, '\0');  // In case it is UTF-16.
    const auto mentions = [&](std::string_view word) {
        return head.find(word) != std::string::npos;
    };
    if (extension == ".plan") return FileKind::Outline;
    if (extension == ".wkt")
        return lowercase(head).find("point") == std::string::npos ? FileKind::Outline
                                                                  : FileKind::Points;
    const bool geojson = mentions("\"coordinates\"") || mentions("\"features\"") ||
                         mentions("\"FeatureCollection\"");
    if (extension == ".json" && !geojson) return FileKind::Scenario;
    if (isOneOf(extension, {".json", ".geojson", ".kml", ".kmz", ".shp", ".gpkg"})) {
        return within(file.name(), [&] {
            return VectorFile(file).hasPolygons() ? FileKind::Outline : FileKind::Points;
        });
    }
    if (head.starts_with("{\""))
        fail("{}: this is JSON, but neither a scenario (.json) nor GeoJSON", file.name());
    return FileKind::Table;
}

std::vector<InputFile> sidecarsOf(const InputFile& file) {
    const GDALDatasetUniquePtr dataset = tryOpenDataset(file, GDAL_OF_RASTER | GDAL_OF_VECTOR);
    if (!dataset) return {};
    const CPLStringList names(dataset->GetFileList());
    std::vector<InputFile> sidecars;
    for (int i = 0; i < names.size(); ++i) {
        std::error_code unreadable;
        if (names[i] != file.path() && std::filesystem::is_regular_file(names[i], unreadable))
            sidecars.emplace_back(names[i]);
    }
    return sidecars;
}

Survey readSurvey(const InputFile& file, const ReadingOptions& options) {
    return within(file.name(), [&] {
        switch (kindOf(file)) {
            case FileKind::Table: return readTable(file, options);
            case FileKind::Log: return readLog(file, options);
            case FileKind::Mission: return missionSurvey(file, options);
            case FileKind::Points:
            case FileKind::Outline: return readPointFile(file, options);
            case FileKind::Scenario:
            case FileKind::Raster: break;
        }
        fail(
            "this is a scenario or a raster, which holds no samples; a survey is a table, a point "
            "file or a log");
    });
}

void requireSamples(const Survey& survey, const std::string& file_name) {
    if (!survey.samples.empty()) return;
    std::string example;
    for (const Survey::SkippedRow& row : survey.skipped_rows) {
        if (!row.text.empty() && row.reason != "title or summary row" && example.empty())
            example = fmt::format(" Line {} is {}.", row.line, inQuotes(row.text));
    }
    fail("{}: there are no samples. Skipped: {}.{}", file_name,
         survey.skipped.empty() ? "nothing" : survey.skippedSummary(), example);
}

}  // namespace transect
