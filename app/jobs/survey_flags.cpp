#include "app/jobs/survey_flags.h"

#include "core/io/any_file.h"
#include "core/io/geodata/line_file.h"
#include "core/workflow/other_sources.h"
#include "core/workflow/project_surveys.h"
#include "core/workflow/survey_files.h"

namespace transect {

void SurveyFlags::declare(Flags& flags) {
    flags
        .add("file", "FILE", files_,
             "A table, point file, contours, grid, log, mission or project. Several files, or a "
             "folder, are one survey.")
        .required();
    reading_.declare(flags);
    declareModel(flags);
    flags.add("--with", "RASTER|COLUMN", with_,
              "Another source that may explain the field. It may be repeated, and a raster gives "
              "all its bands.");
    flags.add("--boundary", "FILE", boundary_, "An outline, outside which the map has no data.");
}

void SurveyFlags::declareModel(Flags& flags) {
    model_.declare(flags);
    slice_.declare(flags);
    flags.addSwitch("--exact", exact_, "Solve exactly, however many samples there are.");
    flags.addSwitch("--no-validate", no_validate_, "Skip the cross-validation.");
}

SurveyFlags::Input SurveyFlags::read(const JobContext& context,
                                     const std::function<void(const FileList&)>& check,
                                     const std::optional<Step>& last_step) const {
    FileList inputs(files_.begin(), files_.end());
    inputs.insert(inputs.end(), {boundary_, model_.shorelineFile(), model_.modelFile()});
    if (check) check(inputs);
    Input input{{reading_.surveysOf(files_, context)}};
    Scenario& surveys = input.scenario;
    if (!with_.empty()) chooseOtherSources(surveys.fieldwork, with_);
    input.model = model_.options(context, surveys);
    input.model.exact = exact_;
    for (SurveySpec& survey : surveys.fieldwork.surveys) {
        if (last_step) survey.recipe.push_back(*last_step);
    }
    std::ranges::copy(inputsOf(surveys), std::back_inserter(inputs));
    if (check) check(inputs);
    for (const std::filesystem::path& file : inputs) {
        if (!file.empty()) input.files.push_back(std::filesystem::absolute(file));
    }
    input.gathered = reading_.prepare(surveys, input.model, name(), context);
    input.fitted = place(surveys, input.gathered.survey, context);
    if (!model_.shorelineFile().empty()) {
        const Frame& frame = input.fitted.frame;
        const std::vector<Path> lines =
            readLines(InputFile(model_.shorelineFile()), frame.crs(), reading_.options(context).crs,
                      context.reporter.progress());
        input.fitted.surroundings.shoreline = localLines(lines, frame);
    }
    nameSources(surveys);
    return input;
}

SurveyFlags::Input SurveyFlags::take(Survey survey, const std::optional<Outline>& boundary,
                                     std::vector<Path> shoreline, const JobContext& context) const {
    Input input;
    input.model = model_.options(context);
    input.model.exact = exact_;
    if (!shoreline.empty() && !(boundary && input.model.shore))
        fail("a shoreline needs an outline, and the value at the shore");
    input.gathered = prepareSurvey(std::move(survey), input.model, context.reporter.progress());
    context.reporter.tell(input.gathered.survey.findings);
    warnOfLosses(input.gathered, "the samples", context);
    input.fitted = placeSurvey(input.gathered.survey, boundary);
    const Frame& frame = input.fitted.frame;
    for (Path& line : shoreline) reproject(line, boundary->crs, frame.crs());
    if (!model_.shorelineFile().empty())
        shoreline = readLines(InputFile(model_.shorelineFile()), frame.crs(), {});
    input.fitted.surroundings.shoreline = localLines(shoreline, frame);
    return input;
}

void SurveyFlags::fit(Input& input, const JobContext& context) const {
    const auto work = [&] {
        fitGathered(input.fitted, input.gathered, input.model, {}, validates(),
                    context.reporter.progress());
        slice_.applyTo(input.fitted);
    };
    if (!slice_.when.empty() && input.model.still)
        throw UsageError(
            "a still field is the same at every moment, so --when has no meaning with --still");
    files_.empty() ? work() : within(name(), work);
}

bool SurveyFlags::isProject() const {
    return files_.size() == 1 && !std::filesystem::is_directory(files_.front()) &&
           formatOf(InputFile(files_.front())).kind == FileKind::Scenario;
}

FittedSurvey SurveyFlags::place(const Scenario& surveys, const Survey& survey,
                                const JobContext& context) const {
    if (!boundary_.empty()) {
        const Outline boundary = readOutline(InputFile(boundary_), reading_.options(context).crs,
                                             context.reporter.progress());
        return within(boundary_, [&] { return placeSurvey(survey, boundary); });
    }
    return within(name(), [&] {
        if (!isProject()) return placeSurvey(survey, std::nullopt);
        return placeInProject(loadProject(surveys, nullptr, SurveyedField::Later), survey);
    });
}

void SurveyFlags::nameSources(Scenario& surveys) const {
    if (!boundary_.empty()) surveys.area_file = boundary_;
    if (surveys.name.empty())
        surveys.name = boundary_.empty() ? usualNameOf(surveys.fieldwork.surveys)
                                         : std::filesystem::path(boundary_).stem().string();
}

Json describeSurvey(SurveyResult& input, const JobContext& context) {
    const Survey& survey = input.gathered.survey;
    const FittedSurvey& fitted = input.fitted;
    context.reporter.tell(fitted.findings);
    const Crs& crs = fitted.frame.crs();
    Json result{{"samples", fitted.observations.size()},
                {"skipped", Json(survey.skipped)},
                {"value", survey.quantity.label()},
                {"crs", crs.empty() ? Json() : Json(crs.name)}};
    result.update(describePreparation(input.gathered));
    result.update(describeFit(fitted));
    input.water = measureWater(fitted, context.reporter.progress());
    if (input.water) result.update(describeWater(*input.water));
    return result;
}

}  // namespace transect
