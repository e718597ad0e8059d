#include "core/workflow/project_surveys.h"

#include "core/io/any_file.h"
#include "core/io/project/scenario_file.h"
#include "core/model/cleaning/stray_fixes.h"
#include "core/workflow/planning.h"
#include "core/workflow/remedies.h"
#include "core/workflow/survey_files.h"

namespace transect {
namespace {

/// The area that stands in for an outline: a box with a small margin around `samples`.
std::vector<Polygon> standInArea(const Frame& frame, const Box& samples) {
    constexpr double kMarginShare = 0.04;
    constexpr double kLeastMarginM = 10;
    const Box box = samples.grown(std::max(kLeastMarginM, kMarginShare * samples.longerSide()));
    return {{frame.toSource(box.corners()), {}}};
}

Box boundsWithoutStrays(const Survey& survey, const Frame& frame) {
    const std::vector<RawSample> readings = readingsOf(survey);
    std::vector<Point> positions = positionsOf(localObservations(survey, frame));
    for (const std::size_t stray : findStrayFixes(readings, everyOneOf(readings)))
        positions[stray].x = kNoValue;
    std::erase_if(positions, [](Point p) { return !isFinite(p); });
    return Box::of(positions);
}

/// Whether it has a true field that is more than a blank sheet.
bool hasOwnField(const Scenario& scenario) {
    const std::optional<FieldSpec>& field = scenario.field;
    return field && !(field->raster.empty() && field->survey.empty() && field->shapes.empty());
}

void addSurvey(Scenario& scenario, SurveySpec spec) {
    std::vector<SurveySpec>& surveys = scenario.fieldwork.surveys;
    const auto known = std::ranges::find_if(surveys, [&](const SurveySpec& survey) {
        std::error_code gone;
        return std::filesystem::equivalent(scenario.folder / survey.file, spec.file, gone);
    });
    if (known == surveys.end()) return surveys.push_back(std::move(spec));
    std::vector<Step> kept;
    for (const Step& step : known->recipe) {
        const bool is_chosen_anew =
            isFilter(step) || std::ranges::count(spec.recipe, step.kind, &Step::kind) > 0;
        if (!is_chosen_anew) kept.push_back(step);
    }
    spec.recipe.insert(spec.recipe.end(), kept.begin(), kept.end());
    *known = std::move(spec);
}

/// A step that describes a file may name the one that it is for.
bool isMeantFor(const Step& step, const SurveySpec& survey) {
    return !stepKindNamed(step.kind).describes_file || step.file.empty() ||
           isNamed(survey, step.file);
}

/// Takes out the saved steps that do the same job as `step`, which keeps what it leaves open.
void takePlaceOfSaved(Step& step, std::vector<Step>& recipe) {
    // Two conversions make one, and the steps between them count in the first one's unit.
    if (step.kind == "unit") return;
    const auto columnOf = [](const Step& own) {
        return own.settings.contains("column") ? toText(own.settings.at("column")) : own.channel;
    };
    const auto isReplaced = [&](const Step& saved) {
        return saved.kind == step.kind && columnOf(saved) == columnOf(step);
    };
    const auto saved = std::ranges::find_if(recipe, isReplaced);
    // A datum alone is that of the gauge which the project has.
    if (saved != recipe.end() && step.kind == "water_level" && step.file.empty()) {
        step.file = saved->file;
        step.settings.insert(saved->settings.begin(), saved->settings.end());
    }
    std::erase_if(recipe, isReplaced);
}

Scenario withSteps(Scenario scenario, const std::vector<Step>& steps) {
    std::vector<SurveySpec>& surveys = scenario.fieldwork.surveys;
    for (const Step& step : steps) {
        const auto isMeant = [&](const SurveySpec& survey) { return isMeantFor(step, survey); };
        if (!surveys.empty() && std::ranges::none_of(surveys, isMeant))
            fail("{} is given for {}, but no survey has that name", step.kind, inQuotes(step.file));
    }
    for (SurveySpec& survey : surveys) {
        std::vector<Step> own;
        std::ranges::copy_if(steps, std::back_inserter(own),
                             [&](const Step& step) { return isMeantFor(step, survey); });
        for (Step& step : own) takePlaceOfSaved(step, survey.recipe);
        for (Step& step : own) {
            if (stepKindNamed(step.kind).describes_file) step.file.clear();
            addStep(survey.recipe, step);
        }
    }
    return scenario;
}

}  // namespace

Scenario surveysIn(const InputFile& file, Settings reading, const std::vector<Step>& steps) {
    if (formatOf(file).kind != FileKind::Scenario)
        return withSteps({.fieldwork = {.surveys = {{file.name(), std::move(reading)}}}}, steps);
    Scenario project = readScenario(file);
    if (reading.contains("value")) chooseChannel(project, toText(reading.at("value")));
    reading.erase("value");
    for (SurveySpec& survey : project.fieldwork.surveys) {
        for (const auto& [key, value] : reading) survey.reading[key] = value;
    }
    return withSteps(std::move(project), steps);
}

Scenario surveysIn(const std::vector<std::string>& names, const SurveySpec& how,
                   SampleTables& tables, Findings& findings, const Progress& progress) {
    const std::vector<ListedFile> files = listFiles(names, findings);
    if (files.size() == 1) return surveysIn(files.front().file, how.reading, how.recipe);
    ChosenSurveys chosen = chooseSurveys(files, {.reading = how.reading}, tables, progress);
    addFindings(findings, chosen.findings);
    return withSteps({.fieldwork = {.surveys = std::move(chosen.specs), .channel = chosen.channel}},
                     how.recipe);
}

bool isAtPlaceOf(const Project& project, const Survey& survey) {
    if (survey.crs.empty() != project.frame().crs().empty()) return false;
    std::vector<Point> positions;
    try {
        positions = positionsOf(localObservations(survey, project.frame()));
    } catch (const Error&) {
        // It lies where the project's coordinate system does not reach.
        return false;
    }
    const Box& area = project.world->setup.area.bounds();
    // A real outline holds its surveys, but the next day's may lie beside a stand-in.
    const double reach_share = project.scenario.fieldwork.has_stand_in_area ? 2 : 0.1;
    const Box near = area.grown(reach_share * area.diagonal());
    const auto inside = std::ranges::count_if(positions, [&](Point p) { return near.contains(p); });
    return 2 * inside > std::ssize(positions);
}

Scenario scenarioAround(std::vector<SurveySpec> specs, const Survey& read) {
    const Frame frame = Frame::around(read.crs, read.samplePositions());
    Scenario scenario{.name = usualNameOf(specs),
                      .crs = read.crs.definition(),
                      .field = FieldSpec{.from_surveys = true}};
    scenario.boundary = standInArea(frame, boundsWithoutStrays(read, frame));
    scenario.fieldwork.has_stand_in_area = true;
    scenario.fieldwork.channel = read.channel();
    scenario.fieldwork.surveys = std::move(specs);
    return scenario;
}

Scenario withSurveys(const Project& project, std::vector<SurveySpec> specs, const Survey& read) {
    Scenario scenario = project.scenario;
    Fieldwork& fieldwork = scenario.fieldwork;
    if (!hasOwnField(scenario)) {
        if (!scenario.field) scenario.field.emplace();
        scenario.field->from_surveys = true;
    }
    // What the user has just chosen to read is what they want to see.
    const bool is_on_show =
        !fieldwork.channel.empty() && channelLike(read, fieldwork.channel) == read.channel();
    if (!is_on_show) chooseChannel(scenario, read.channel());
    if (fieldwork.has_stand_in_area) {
        const Box& area = project.world->setup.area.bounds();
        Box samples = boundsWithoutStrays(read, project.frame());
        if (!area.contains(samples.min) || !area.contains(samples.max)) {
            samples.add(area.min);
            samples.add(area.max);
            scenario.boundary = standInArea(project.frame(), samples);
        }
    }

    for (SurveySpec& spec : specs) addSurvey(scenario, std::move(spec));
    return scenario;
}

void removeSurvey(Scenario& scenario, std::size_t index) {
    Fieldwork& fieldwork = scenario.fieldwork;
    MapOutput& output = fieldwork.output;
    for (std::vector<std::string>* side : {&output.before, &output.after})
        std::erase(*side, fieldwork.surveys.at(index).file);
    if (output.before.empty() || output.after.empty()) output.before = output.after = {};
    fieldwork.surveys.erase(fieldwork.surveys.begin() + static_cast<std::ptrdiff_t>(index));
    if (!fieldwork.surveys.empty()) return;
    fieldwork.channel.clear();
    if (scenario.field) scenario.field->from_surveys = false;
    if (fieldwork.plan && fieldwork.plan->choices.start == PlanChoices::Start::Surveys)
        fieldwork.plan.reset();
}

const Step* sharedStep(const Scenario& scenario, const std::string& kind,
                       const std::vector<std::string>& channels) {
    for (std::size_t i = 0; i < channels.size(); ++i) {
        for (const Step& step : scenario.fieldwork.surveys.at(i).recipe) {
            if (step.is(kind, channels[i])) return &step;
        }
    }
    return nullptr;
}

void setSharedStep(Scenario& scenario, const std::string& kind, const std::optional<Step>& step,
                   const std::vector<std::string>& channels) {
    for (std::size_t i = 0; i < channels.size(); ++i) {
        if (channels[i].empty()) continue;
        std::vector<Step>& recipe = scenario.fieldwork.surveys.at(i).recipe;
        const auto isReplaced = [&](const Step& own) { return own.is(kind, channels[i]); };
        const auto place = std::ranges::find_if(recipe, isReplaced) - recipe.begin();
        std::erase_if(recipe, isReplaced);
        if (step) recipe.insert(recipe.begin() + place, *step)->only_for = channels[i];
    }
}

Scenario withoutCorrections(Scenario scenario) {
    scenario.fieldwork.match_levels = false;
    for (SurveySpec& survey : scenario.fieldwork.surveys) {
        std::erase_if(survey.recipe, [](const Step& step) {
            return step.kind == "offset" || step.kind == "water_level" || step.kind == "lag" ||
                   step.kind == "positions" || step.kind == "sensor_offset";
        });
    }
    return scenario;
}

void setOutline(Scenario& scenario, const InputFile& outline) {
    scenario.area_file = outline.path().string();
    scenario.boundary.clear();
    scenario.fieldwork.has_stand_in_area = false;
}

void chooseChannel(Scenario& scenario, const std::string& channel) {
    if (scenario.fieldwork.channel == channel) return;
    // A level and a name are those of one channel.
    if (!scenario.fieldwork.channel.empty()) {
        for (const char* name : {"above", "below", "quantity"})
            scenario.fieldwork.output.asked.erase(name);
    }
    scenario.fieldwork.channel = channel;
    if (!scenario.field || !scenario.field->from_surveys) return;
    scenario.field->name.clear();
    scenario.field->unit.clear();
}

bool haveSameArea(const Scenario& a, const Scenario& b) {
    return sharesGround(a, b) && a.boundary == b.boundary && a.keep_outs == b.keep_outs;
}

bool haveSameMap(const Scenario& a, const Scenario& b) {
    const auto labelOf = [](const Scenario& scenario) {
        const bool is_of_surveys = scenario.field && scenario.field->from_surveys;
        return is_of_surveys ? Quantity{scenario.field->name, scenario.field->unit} : Quantity();
    };
    const Fieldwork& first = a.fieldwork;
    const Fieldwork& second = b.fieldwork;
    return haveSameArea(a, b) && labelOf(a) == labelOf(b) && first.surveys == second.surveys &&
           first.channel == second.channel && first.model == second.model &&
           first.model_file == second.model_file && first.shoreline == second.shoreline &&
           first.with_rasters == second.with_rasters && first.with_columns == second.with_columns &&
           first.match_levels == second.match_levels &&
           first.has_stand_in_area == second.has_stand_in_area;
}

FittedSurvey placeInProject(const Project& project, const Survey& survey) {
    FittedSurvey placed{project.frame(), survey.quantity, earlierSamplesIn(project, survey)};
    placed.sensors = survey.robots;
    if (project.scenario.fieldwork.has_stand_in_area) {
        warnOfStrays(positionsOf(placed.observations), placed.frame, placed.findings);
    } else {
        placed.boundary = project.world->setup.area;
        placed.surroundings = project.world->setup.surroundings;
    }
    return placed;
}

}  // namespace transect
