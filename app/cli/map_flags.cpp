#include "app/cli/map_flags.h"

#include "core/io/any_file.h"
#include "core/io/geodata/line_file.h"
#include "core/io/output_file.h"
#include "core/io/plans/site_file.h"
#include "core/workflow/project_surveys.h"

namespace transect::cli {

void MapFlags::declare(Flags& flags) {
    flags.add("file", "FILE", file_, "A table, point file, log, mission or project.").required();
    reading_.declare(flags);
    model_.declare(flags);
    flags.add("--boundary", "FILE", boundary_, "An outline, outside which the map has no data.");
    flags.addNumbers("--bounds", "X0,Y0,X1,Y1", 4, bounds_,
                     "The cells' outer edges, in the survey's coordinates.");
    flags.add("--cell-m", "M", cell_m_, "The size of a cell.");
    flags.add("--reach-m", "M", reach_m_,
              "No data further than this from a sample. Without an outline or bounds, it follows "
              "the samples' spacing.");
    flags.addSwitch("--intervals", intervals_,
                    "Add the 95 % interval, as the columns or bands low and high.");
    flags.add("--at", "POINTS.csv", at_,
              "Predict at these points, in order, instead of on a grid.");
    flags.add("--contour-interval", "V", contour_interval_,
              "The step between the contours of a GeoJSON output.");
    flags.add("--cleaned", "FILE.csv", cleaned_,
              "List the readings that cleaning left out, with their reasons.");
    flags.addSwitch("--exact", exact_, "Solve exactly, however many samples there are.");
    flags.addSwitch("--no-validate", no_validate_, "Skip the cross-validation.");
    flags.add("-o,--output", "FILE", outputs_, "GeoTIFF, CSV, or contours as GeoJSON.").required();
}

MapFlags::Input MapFlags::read(const Context& context, const std::optional<Step>& last_step) const {
    Scenario surveys = reading_.surveysOf(file_);
    Input input{.model = model_.options(context, surveys.fieldwork.model)};
    input.model.exact = exact_;
    for (SurveySpec& survey : surveys.fieldwork.surveys) {
        if (last_step) survey.recipe.push_back(*last_step);
    }
    FileList inputs = inputsOf(surveys);
    inputs.insert(inputs.end(), {file_, boundary_, at_, model_.shorelineFile()});
    for (const std::string& output : outputs_) {
        checkOutput(output, at_.empty() ? mapExtensions() : std::vector<std::string>{".csv"});
        refuseInput(output, inputs);
    }
    if (!cleaned_.empty()) {
        checkOutput(cleaned_, {".csv"});
        refuseInput(cleaned_, inputs);
    }
    if (contour_interval_ && *contour_interval_ <= 0)
        fail("the contour interval is {}, but must be above 0", *contour_interval_);
    input.gathered = ReadingFlags::prepare(surveys, input.model, file_, context);
    input.placed = place(surveys, input.gathered.survey, context);
    if (!model_.shorelineFile().empty()) {
        const Frame& frame = input.placed.frame;
        const std::vector<Path> lines = readLines(InputFile(model_.shorelineFile()), frame.crs(),
                                                  reading_.options(context).crs);
        input.placed.surroundings.shoreline = localLines(lines, frame);
    }
    return input;
}

FittedSurvey MapFlags::place(const Scenario& surveys, const Survey& survey,
                             const Context& context) const {
    if (!boundary_.empty()) {
        const Outline boundary = readOutline(InputFile(boundary_), reading_.options(context).crs);
        return within(boundary_, [&] { return placeSurvey(survey, boundary); });
    }
    return within(file_, [&] {
        if (kindOf(InputFile(file_)) != FileKind::Scenario)
            return placeSurvey(survey, std::nullopt);
        return placeInProject(loadProject(surveys, nullptr, SurveyedField::Later), survey);
    });
}

std::vector<Point> MapFlags::readTargets(const Crs& crs) const {
    const Survey targets = readSites(InputFile(at_));
    if (crs.empty() && targets.crs.geographic)
        fail(
            "{}: the points are in longitude and latitude, but the survey is in plain metres; name "
            "its system with --crs",
            at_);
    std::vector<Point> points = targets.samplePositions();
    reproject(points, targets.crs, crs);
    return points;
}

Json MapFlags::write(const Input& input, const Context& context) const {
    const Survey& survey = input.gathered.survey;
    const FittedSurvey& fitted = input.placed;
    context.console.warn(fitted.warnings);
    const Crs& crs = fitted.frame.crs();
    Json result{{"samples", fitted.observations.size()},
                {"skipped", Json(survey.skipped)},
                {"value", survey.quantity.label()},
                {"crs", crs.empty() ? Json() : Json(crs.name)}};
    result.update(describePreparation(input.gathered));
    result.update(describeFit(fitted));
    if (!cleaned_.empty()) {
        context.clearToWrite({cleaned_}, {});
        writeCleaned(input.gathered, cleaned_);
    }
    if (!at_.empty()) {
        const std::vector<Point> points = readTargets(crs);
        const std::vector<Point> local = within(at_, [&] { return fitted.frame.toLocal(points); });
        const Prediction prediction = fitted.model->predict(local, context.console.progress());
        context.clearToWrite(outputs_, {});
        for (const std::string& output : outputs_)
            writePredictions(points, prediction, output, intervals_);
        result["points"] = points.size();
        return result;
    }
    std::optional<Box> bounds;
    if (!bounds_.empty()) bounds = Box{{bounds_[0], bounds_[1]}, {bounds_[2], bounds_[3]}};
    const Grid grid = surveyGrid(fitted, bounds, cell_m_);
    MapChoices choices{reach_m_, intervals_};
    // Bounds ask for all that lies in them.
    if (bounds && !reach_m_) choices.reach_m = kInfinity;
    const SurveyMap map = mapSurvey(fitted, grid, choices, context.console.progress());
    context.clearToWrite(outputs_, {});
    for (const std::string& output : outputs_)
        context.console.warn(writeSurveyMap(fitted, map, output, contour_interval_));
    result["grid"] = {
        {"columns", grid.columns},
        {"rows", grid.rows},
        {"bounds", {grid.bounds.min.x, grid.bounds.min.y, grid.bounds.max.x, grid.bounds.max.y}}};
    return result;
}

}  // namespace transect::cli
