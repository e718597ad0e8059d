#include "core/io/any_file.h"

#include "core/base/calendar.h"
#include "core/base/text.h"
#include "core/io/geodata/gdal_support.h"
#include "core/io/geodata/position_checks.h"
#include "core/io/no_data.h"

namespace transect {
namespace {

void dropImpossiblePositions(Survey& survey) {
    const std::size_t dropped = std::erase_if(survey.samples, [&](const SurveyPoint& sample) {
        return !isInRange(sample.position, survey.crs);
    });
    if (dropped > 0) survey.skipped["position out of range"] += dropped;
}

void checkPositions(Survey& survey, FileKind kind, const ReadingOptions& options) {
    // A vehicle's own metres need no system, and positions alone take that of their survey.
    const bool may_be_degrees = kind != FileKind::Log && kind != FileKind::Mission &&
                                !options.positions_only && !options.may_lack_crs;
    if (may_be_degrees && survey.crs.empty() && options.crs.empty())
        askIfDegrees(survey.bounds, survey.findings);
    if (kind != FileKind::Mission)
        checkProjectedAxes(survey.bounds, survey.crs, !options.x.empty(), survey.findings);
}

void noteUtc(Survey& survey) {
    for (std::vector<SurveyPoint>* points : {&survey.samples, &survey.track}) {
        for (SurveyPoint& point : *points) {
            if (isUtc(point.time_s)) point.utc_s = point.time_s;
        }
    }
}

}  // namespace

FileKind kindOf(const InputFile& file, const Progress& progress) {
    const Format& format = formatOf(file);
    if (!format.other) return format.kind;
    FileHead head(file);
    head.progress = progress;
    return format.other->is_held(head) ? format.other->kind : format.kind;
}

std::vector<InputFile> sidecarsOf(const InputFile& file) {
    // It has none, and GDAL would load all of it to say so.
    if (file.extension().starts_with(".km")) return {};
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
        const Format& format = formatOf(file);
        if (!format.read)
            fail(
                "this is a scenario, a plan or a picture, which holds no samples; a survey is a "
                "table, a point file, contours, a grid or a log");
        Survey survey = format.read(file, options);
        checkPositions(survey, format.kind, options);
        dropImpossiblePositions(survey);
        dropNoDataMarkers(survey);
        noteUtc(survey);
        if (!options.zone.empty() && !survey.has_unzoned_times)
            survey.findings.push_back(
                {"zone_unused",
                 fmt::format(
                     "The zone {} has no effect, since the file has no dates that lack one.",
                     options.zone)});
        return survey;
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
