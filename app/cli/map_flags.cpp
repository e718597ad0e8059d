#include "app/cli/map_flags.h"

#include "core/io/any_file.h"
#include "core/io/geodata/line_file.h"
#include "core/workflow/project_surveys.h"
#include "core/workflow/survey_files.h"

namespace transect::cli {

void MapFlags::declare(Flags& flags) {
    flags
        .add("file", "FILE", files_,
             "A table, point file, log, mission or project. Several files, or a folder, are one "
             "survey.")
        .required();
    reading_.declare(flags);
    model_.declare(flags);
    flags.add("--boundary", "FILE", boundary_, "An outline, outside which the map has no data.");
    flags.addSwitch("--exact", exact_, "Solve exactly, however many samples there are.");
    flags.addSwitch("--no-validate", no_validate_, "Skip the cross-validation.");
    output_.declare(flags);
}

MapFlags::Input MapFlags::read(const Context& context, const std::optional<Step>& last_step) const {
    FileList inputs(files_.begin(), files_.end());
    inputs.insert(inputs.end(), {boundary_, model_.shorelineFile()});
    output_.check(inputs);
    Input input{{reading_.surveysOf(files_, context)}};
    Scenario& surveys = input.scenario;
    input.model = model_.options(context, surveys.fieldwork.model);
    input.model.exact = exact_;
    for (SurveySpec& survey : surveys.fieldwork.surveys) {
        if (last_step) survey.recipe.push_back(*last_step);
    }
    output_.check(inputsOf(surveys));
    input.gathered = reading_.prepare(surveys, input.model, name(), context);
    input.fitted = place(surveys, input.gathered.survey, context);
    if (!model_.shorelineFile().empty()) {
        const Frame& frame = input.fitted.frame;
        const std::vector<Path> lines = readLines(InputFile(model_.shorelineFile()), frame.crs(),
                                                  reading_.options(context).crs);
        input.fitted.surroundings.shoreline = localLines(lines, frame);
    }
    nameSources(surveys);
    return input;
}

bool MapFlags::isProject() const {
    return files_.size() == 1 && !std::filesystem::is_directory(files_.front()) &&
           kindOf(InputFile(files_.front())) == FileKind::Scenario;
}

FittedSurvey MapFlags::place(const Scenario& surveys, const Survey& survey,
                             const Context& context) const {
    if (!boundary_.empty()) {
        const Outline boundary = readOutline(InputFile(boundary_), reading_.options(context).crs);
        return within(boundary_, [&] { return placeSurvey(survey, boundary); });
    }
    return within(name(), [&] {
        if (!isProject()) return placeSurvey(survey, std::nullopt);
        return placeInProject(loadProject(surveys, nullptr, SurveyedField::Later), survey);
    });
}

void MapFlags::nameSources(Scenario& surveys) const {
    if (!boundary_.empty()) surveys.area_file = boundary_;
    if (surveys.name.empty())
        surveys.name = boundary_.empty() ? usualNameOf(surveys.fieldwork.surveys)
                                         : std::filesystem::path(boundary_).stem().string();
}

Json MapFlags::write(Input& input, const Context& context) const {
    const Progress progress = context.console.progress();
    const Survey& survey = input.gathered.survey;
    const FittedSurvey& fitted = input.fitted;
    context.console.warn(fitted.warnings);
    const Crs& crs = fitted.frame.crs();
    Json result{{"samples", fitted.observations.size()},
                {"skipped", Json(survey.skipped)},
                {"value", survey.quantity.label()},
                {"crs", crs.empty() ? Json() : Json(crs.name)}};
    result.update(describePreparation(input.gathered));
    result.update(describeFit(fitted));
    input.water = measureWater(fitted, progress);
    if (input.water) result.update(describeWater(*input.water));
    if (output_.hasReport())
        input.crossings = checkCrossings(input.scenario, input.model, input.gathered, fitted.frame,
                                         reading_.tables(), progress);
    output_.write(input, context, result);
    return result;
}

}  // namespace transect::cli
