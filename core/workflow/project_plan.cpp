#include "core/workflow/project_plan.h"

#include "core/algorithms/online_mapping.h"
#include "core/io/any_file.h"
#include "core/io/project/mission_record.h"
#include "core/plan/further_lines.h"
#include "core/workflow/datum_margin.h"
#include "core/workflow/pilot_model.h"
#include "core/workflow/project_surveys.h"
#include "core/workflow/saved_model.h"

namespace transect {
namespace {

constexpr const char* kClearance = "area.clearance_m";
/// Without a bound, a plan takes away nine tenths of the prior variance.
constexpr double kUsualBoundShare = 0.1;

Project withClearance(const Project& project, double clearance_m) {
    if (project.world->setup.clearance_m == clearance_m) return project;
    Scenario scenario = project.scenario;
    scenario.settings[kClearance] = clearance_m;
    return buildProject(std::move(scenario), project.ground, &project);
}

Survey missionSoFar(const Project& project, const PlanChoices& choices) {
    const MissionRecord record = readMission(InputFile(choices.mission, project.scenario.folder));
    const Snapshot then{.samples = record.end.samples.until(choices.mission_time_s),
                        .corrections = record.end.corrections.until(choices.mission_time_s)};
    if (then.samples.empty()) fail("the mission has no samples yet");
    const Frame& frame = record.ground.frame;
    Survey survey{.crs = frame.crs(), .quantity = project.world->quantity};
    for (const Sample& sample : then.correctedSamples())
        survey.samples.push_back({frame.toSource(sample.position), sample.value});
    return survey;
}

Survey earlierSurvey(const Project& project, const PlanChoices& choices, SampleTables& tables,
                     const Progress& progress) {
    if (choices.start == PlanChoices::Start::Mission) return missionSoFar(project, choices);
    if (project.scenario.fieldwork.surveys.empty())
        fail("the project has no survey; open one on the Survey page first");
    Survey survey =
        prepareSurveys(project.scenario, project.world->setup.survey_model, tables, progress)
            .survey;
    requireSamples(survey, "the surveys");
    return survey;
}

/// A request with everything but its model and its bound.
ProjectPlan begin(const Project& cleared, const PlanChoices& choices, SampleTables& tables,
                  const Progress& progress) {
    ProjectPlan result{.project = cleared, .request = planRequestFor(cleared), .saved = {choices}};
    result.request.method = choices.method;
    result.request.parameters = choices.parameters;
    if (choices.start != PlanChoices::Start::Nothing)
        startFrom(earlierSurvey(cleared, choices, tables, progress), cleared, result.request);
    return result;
}

/// The project's model, with what the plan states in its place.
ModelSpec statedModel(const Project& project, const PlanChoices& choices) {
    Settings settings = choices.model;
    settings.erase("max_var");
    const Settings& of_project = project.scenario.fieldwork.model;
    settings.insert(of_project.begin(), of_project.end());
    return modelSpecOf(project.scenario, settings);
}

template <typename Convert>
void convertPositions(PlanDrawing& drawing, Convert convert) {
    for (Observation& site : drawing.sites) site.position = convert(site.position);
    for (Disk& disk : drawing.disks) disk.centre = convert(disk.centre);
    for (PlanDrawing::Tour& tour : drawing.tours) {
        for (Waypoint& vertex : tour.route) vertex.position = convert(vertex.position);
    }
}

std::shared_ptr<const PlanDrawing> drawingOf(const ProjectPlan& made) {
    const Placement& placement = made.plan.placement;
    PlanDrawing drawing{made.request.prior.value(), made.request.max_var.value_or(0),
                        placement.on_the_move, placement.sites, placement.disks};
    for (const PlannedTour& tour : made.plan.tours)
        drawing.tours.push_back({tour.robot, tour.sites, tour.route});
    convertPositions(drawing, [&](Point p) { return made.project.frame().toSource(p); });
    return std::make_shared<const PlanDrawing>(std::move(drawing));
}

Settings fleetSettings(Settings settings) {
    std::erase_if(settings, [](const auto& setting) {
        const std::string& name = setting.first;
        return !name.starts_with("fleet.") && !name.starts_with("area.") &&
               name != "sensor.sample_time_s";
    });
    return settings;
}

}  // namespace

ProjectPlan planProject(const Project& project, const PlanChoices& choices, SampleTables& tables,
                        const Progress& progress) {
    Findings findings = areaCautions(project);
    const Project cleared = withDatumMargin(withClearance(project, choices.clearance_m), findings);
    ProjectPlan result = begin(cleared, choices, tables, progress);
    PlanRequest& request = result.request;
    const ModelSpec stated = statedModel(project, choices);
    learnFromPilot(result.project, stated, request, findings, progress);
    if (request.earlier.empty()) {
        request.prior = stated.over(guessPrior(result.project.world->setup));
        if (!stated.length_scale || !stated.signal_var)
            findings.push_back(
                {"model_guessed",
                 "The model is a guess. Give the length scale and signal variance, or start from "
                 "samples."});
    }
    request.max_var = Arguments(boundAndModelParameters(), choices.model).optional("max_var");
    if (!request.max_var && planMethodNamed(request.method).isForBound())
        request.max_var = kUsualBoundShare * request.prior.value().kernel.signal_var;
    result.plan = makePlan(request, progress);
    addFindings(result.plan.findings, findings);
    result.saved.drawing = drawingOf(result);
    return result;
}

ProjectPlan restorePlan(const Project& project, SampleTables& tables, const Progress& progress) {
    const SavedPlan& saved = project.scenario.fieldwork.plan.value();
    ProjectPlan result =
        begin(withClearance(project, saved.choices.clearance_m), saved.choices, tables, progress);
    result.saved = saved;
    PlanDrawing drawing = *saved.drawing;
    convertPositions(drawing, [&](Point p) { return project.frame().toLocal(p); });
    PlanRequest& request = result.request;
    Findings findings = areaCautions(project);
    // Its tours keep whatever margin they were made with.
    if (const std::string caution = project.frame().datumCaution(); !caution.empty())
        findings.push_back({"approximate_datum", caution});
    // The map of the earlier samples is not saved with the plan.
    learnFromPilot(result.project, statedModel(project, saved.choices), request, findings,
                   progress);
    if (!request.posterior) request.prior = drawing.prior;
    if (drawing.max_var > 0) request.max_var = drawing.max_var;
    if (!drawing.tours.empty())
        request.depot = request.router.snap(drawing.tours.front().route.front().position);
    std::vector<PlannedTour> tours;
    for (const PlanDrawing::Tour& tour : drawing.tours)
        tours.push_back({.robot = tour.robot, .route = tour.route, .sites = tour.sites});
    const Placement placement{
        .sites = drawing.sites, .on_the_move = drawing.on_the_move, .disks = drawing.disks};
    result.plan = checkPlan(request, placement, std::move(tours), progress);
    addFindings(result.plan.findings, findings);
    return result;
}

bool haveSameFleet(const Scenario& a, const Scenario& b) {
    return a.starts == b.starts && a.depot == b.depot && a.current_file == b.current_file &&
           a.members == b.members && fleetSettings(a.settings) == fleetSettings(b.settings);
}

bool planStillFits(const Scenario& before, const Scenario& after) {
    // Running a plan puts its own clearance into the scenario.
    Scenario as_run = before;
    as_run.settings[kClearance] = before.fieldwork.plan.value().choices.clearance_m;
    return haveSameArea(before, after) &&
           (haveSameFleet(before, after) || haveSameFleet(as_run, after));
}

Scenario scenarioToRun(Scenario scenario, const PlanRequest& request) {
    const Prior& prior = request.prior.value();
    // The request's own may have a margin for the datum, which a live mission adds for itself.
    const std::optional<SavedPlan>& saved = scenario.fieldwork.plan;
    const double clearance_m = saved ? saved->choices.clearance_m : request.clearance_m;
    if (clearance_m > 0) scenario.settings[kClearance] = clearance_m;
    scenario.algorithm.clear();
    if (!planMethodNamed(request.method).isForBound()) {
        const GoalSpec goal = goalOfPlan(request);
        // A watch needs an end, and the plan's own is none that the scenario states.
        if (!goalOf(goal).is_lasting) scenario.settings["mission.goal"] = goal.name;
        if (goal.level) scenario.settings["mission.level"] = *goal.level;
        scenario.parameters.clear();
        chooseAlgorithm(scenario, request.method);
        return scenario;
    }
    scenario.parameters = request.parameters;
    scenario.parameters.insert({{"max_var", request.max_var.value()},
                                {"kernel", std::string(prior.kernel.family->name())},
                                {"length_scale", prior.kernel.shortestLength()},
                                {"signal_var", prior.kernel.signal_var},
                                {"noise_var", prior.noise_var}});
    chooseAlgorithm(scenario, request.method);
    return scenario;
}

}  // namespace transect
