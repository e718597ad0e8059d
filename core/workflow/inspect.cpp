#include "core/workflow/inspect.h"

#include "core/io/any_file.h"
#include "core/io/geodata/outline_file.h"
#include "core/io/geodata/raster_file.h"
#include "core/workflow/project_surveys.h"
#include "core/workflow/survey_files.h"

namespace transect {
namespace {

Json head(const std::string& format, const Crs& crs, const Box& bounds) {
    return {
        {"format", format},
        {"crs", crs.empty() ? Json() : Json(crs.name)},
        {"bounds",
         bounds.empty() ? Json() : Json{bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y}}};
}

Json describeValues(const Quantity& quantity, std::span<const double> values) {
    const Spread spread = spreadOf(values);
    return {{"name", quantity.name},
            {"unit", quantity.unit},
            {"min", spread.min},
            {"max", spread.max},
            {"mean", spread.mean}};
}

void describeArea(const Region& area, Json& json) {
    json.update({{"area_m2", area.area()},
                 {"parts", area.parts().size()},
                 {"holes", area.holeCount()},
                 {"vertices", area.edges().size()}});
}

Json inspectSurvey(const Survey& survey) {
    Json json = head(survey.format, survey.crs, survey.bounds);
    std::vector<double> values;
    std::vector<double> times;
    for (const SurveyPoint& sample : survey.samples) values.push_back(sample.value);
    for (const SurveyPoint& point : survey.track.empty() ? survey.samples : survey.track)
        times.push_back(point.time_s);
    json.update(
        {{"channels", survey.channels},
         {"positions", survey.positions},
         {"samples", survey.samples.size()},
         {"skipped", Json(survey.skipped)},
         {"value",
          survey.quantity.name.empty() ? Json() : describeValues(survey.quantity, values)}});
    if (!survey.robots.empty()) json["robots"] = survey.robots;
    if (!survey.sheets.empty()) json["sheets"] = survey.sheets;
    if (!survey.columns.empty()) json["columns"] = survey.columns;
    if (const Spread span = spreadOf(times); span.count > 0)
        json["time"] = {
            {"start_s", span.min}, {"end_s", span.max}, {"duration_s", span.max - span.min}};
    return json;
}

Json inspectRaster(const SourceRaster& raster) {
    Json json = head(raster.format, raster.crs,
                     Box::of(raster.centres.empty() ? raster.rim() : raster.centres));
    std::vector<double> values;
    for (const std::vector<double>& frame : raster.frames)
        values.insert(values.end(), frame.begin(), frame.end());
    json.update(
        {{"columns", raster.columns},
         {"rows", raster.rows},
         {"frames", raster.frames.size()},
         {"no_data_cells", raster.frames.front().size() - spreadOf(raster.frames.front()).count},
         {"channels", raster.channels},
         {"value", describeValues(raster.quantity, values)}});
    if (raster.frame_s) json["frame_s"] = *raster.frame_s;
    return json;
}

Json inspectRecipes(const Scenario& scenario, const GatheredSurvey& gathered) {
    Json list = Json::array();
    for (std::size_t i = 0; i < gathered.parts.size(); ++i)
        list.push_back({{"file", scenario.fieldwork.surveys[i].file},
                        {"samples", gathered.parts[i].samples},
                        {"recipe", gathered.parts[i].notes}});
    return list;
}

Json inspectContents(const InputFile& file, const Scenario& surveys, const ReadingOptions& options,
                     Findings& findings) {
    const FileKind kind = kindOf(file, options.progress);
    if (kind == FileKind::Raster) {
        const SourceRaster raster = readRaster(file, options.value, options.crs);
        findings = raster.findings;
        return inspectRaster(raster);
    }
    // An outline has no value, so one that is asked for is of its vertices.
    if (kind == FileKind::Outline && options.value.empty()) {
        const Outline outline = readOutline(file, options.crs, options.progress);
        Json json = head(outline.format, outline.crs, Box::of(outline.vertices()));
        describeArea(within(file.name(),
                            [&] {
                                return placeOutline(outline,
                                                    Frame::around(outline.crs, outline.vertices()),
                                                    findings);
                            }),
                     json);
        return json;
    }
    if (kind == FileKind::Scenario) {
        const Project project = openProject(file, SurveyedField::Later);
        findings = project.findings;
        const Setup& setup = project.world->setup;
        Json json =
            head("scenario", project.frame().crs(),
                 Box::of(project.frame().toSource(setup.area.shorePoints(setup.scaleM() / 100))));
        describeArea(setup.area, json);
        json.update({{"name", project.scenario.name},
                     {"algorithm", project.scenario.algorithm},
                     {"robots", setup.robots()}});
        if (surveys.fieldwork.surveys.empty()) return json;
        const GatheredSurvey gathered = gatherSurveys(surveys, options.progress);
        std::ranges::copy(gathered.survey.findings, std::back_inserter(findings));
        Json samples = inspectSurvey(gathered.survey);
        samples.update(json);
        samples["surveys"] = inspectRecipes(surveys, gathered);
        return samples;
    }
    const Survey survey = gatherSurveys(surveys, options.progress).survey;
    findings = survey.findings;
    return inspectSurvey(survey);
}

}  // namespace

Json inspectFile(const InputFile& file, const ReadingOptions& options, Findings& findings,
                 const std::vector<Step>& filters) {
    const Scenario surveys = surveysIn(file, readingSettingsOf(options), filters);
    Json json = inspectContents(file, surveys, options, findings);
    json["read_as"] = formatOf(file).title;
    return json;
}

Json inspectFiles(const std::vector<std::string>& names, const ReadingOptions& options,
                  Findings& findings, const std::vector<Step>& filters) {
    const std::vector<ListedFile> files = listFiles(names, findings);
    if (files.size() == 1) {
        Findings of_file;
        Json json = inspectFile(files.front().file, options, of_file, filters);
        addFindings(findings, of_file);
        return json;
    }
    SampleTables tables;
    const SurveySpec how{.reading = readingSettingsOf(options), .recipe = filters};
    const Scenario surveys = surveysIn(names, how, tables, findings, options.progress);
    const GatheredSurvey gathered = gatherSurveys(surveys, tables, options.progress);
    std::ranges::copy(gathered.survey.findings, std::back_inserter(findings));
    Json json = inspectSurvey(gathered.survey);
    json["surveys"] = inspectRecipes(surveys, gathered);
    return json;
}

}  // namespace transect
