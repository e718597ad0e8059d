#include "core/io/any_file.h"

#include "core/base/calendar.h"
#include "core/base/text.h"
#include "core/io/geodata/gdal_support.h"

namespace transect {
namespace {

/// Why a sample of any format cannot be used; null if it can.
const char* faultOf(const SurveyPoint& sample, const Crs& crs) {
    if (!isInRange(sample.position, crs)) return "position out of range";
    if (isNoDataMarker(sample.value)) return "no-data marker";
    return nullptr;
}

void dropFaultySamples(Survey& survey) {
    std::erase_if(survey.samples, [&](const SurveyPoint& sample) {
        const char* fault = faultOf(sample, survey.crs);
        if (fault) survey.skip(fault);
        return fault != nullptr;
    });
}

void noteUtc(Survey& survey) {
    for (std::vector<SurveyPoint>* points : {&survey.samples, &survey.track}) {
        for (SurveyPoint& point : *points) {
            if (isUtc(point.time_s)) point.utc_s = point.time_s;
        }
    }
}

}  // namespace

FileKind kindOf(const InputFile& file) {
    const Format& format = formatOf(file);
    const bool is_outline = format.holds_outline && format.holds_outline(FileHead(file));
    return is_outline ? FileKind::Outline : format.kind;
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
        const Format& format = formatOf(file);
        if (!format.read)
            fail(
                "this is a scenario or a raster, which holds no samples; a survey is a table, a "
                "point file or a log");
        Survey survey = format.read(file, options);
        dropFaultySamples(survey);
        noteUtc(survey);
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
