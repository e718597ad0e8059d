#include "core/workflow/planning.h"

#include <numeric>

#include "core/algorithms/planned.h"
#include "core/algorithms/stated_model.h"
#include "core/mission/simulated_fleet.h"
#include "core/plan/further_lines.h"
#include "core/workflow/survey_fit.h"

namespace transect {
namespace {

Density densityOf(const FieldPtr& field) {
    if (!field) return {};
    return
        [field](std::span<const Point> points, double /*time_s*/) { return field->at(points, 0); };
}

Json curveJson(const std::vector<Forecast::Step>& curve) {
    Json steps = Json::array();
    for (const Forecast::Step& step : curve)
        steps.push_back({{"hours", step.hours}, {"error", step.error}});
    return steps;
}

void describeForecast(const Forecast& forecast, const GoalSpec& goal, Json& json) {
    json["goal"] = goal.name;
    json["error_before"] = forecast.error_before;
    json["error_after"] = forecast.error_after;
    json["stopping_early"] = curveJson(forecast.stopping_early);
    json["other_plans"] = curveJson(forecast.other_plans);
}

}  // namespace

PlanRequest planRequestFor(const Project& project) {
    const Setup& setup = project.world->setup;
    std::vector<int> everyone(setup.robots());
    std::iota(everyone.begin(), everyone.end(), 0);
    return {.area = setup.area,
            .router = setup.router,
            .clearance_m = setup.clearance_m,
            .depot = setup.depot,
            .robots = setup.robots(),
            .speed_mps = setup.vehicle.speed_mps,
            .sample_time_s = setup.sensor.sample_time_s,
            .seed = setup.seed,
            .describe = [frame = project.frame()](
                            Point p) { return formatPosition(frame.crs(), frame.toSource(p)); },
            .current = setup.current,
            .reserve = setup.vehicle.reserve.value_or(0),
            .to_source = [frame = project.frame()](Point p) { return frame.toSource(p); },
            .abilities = abilitiesOf(setup, everyone),
            .goal = setup.goal,
            .density = densityOf(project.world->density)};
}

Findings areaCautions(const Project& project) {
    if (!project.scenario.fieldwork.has_stand_in_area) return {};
    return {{"no_outline",
             "The area is only a box around the samples, and knows no shore. Give the project an "
             "outline before a boat drives this plan."}};
}

const Parameters& boundAndModelParameters() {
    static const Parameters parameters = [] {
        Parameters list{parameterNamed(StatedModel::parameters(), "max_var")};
        for (Parameter parameter : priorParameters()) {
            // Without samples it is guessed, and not learned.
            parameter.unset_text = "auto";
            if (parameter.name != "mean") list.push_back(std::move(parameter));
        }
        return list;
    }();
    return parameters;
}

Observations earlierSamplesIn(const Project& project, const Survey& survey) {
    if (survey.crs.geographic && project.frame().crs().empty())
        fail(
            "the samples are in longitude and latitude, but the area is in plain metres; name its "
            "coordinate system");
    Observations samples = localObservations(survey, project.frame());
    const Box& area = project.world->setup.area.bounds();
    if (!area.grown(10 * area.diagonal()).overlaps(Box::of(positionsOf(samples))))
        fail("the samples lie nowhere near the area; check that they belong together");
    return samples;
}

void startFrom(const Survey& survey, const Project& project, PlanRequest& request) {
    request.earlier = earlierSamplesIn(project, survey);
    request.unit = survey.quantity.unit;
}

std::optional<Prior> planningPrior(ModelSpec stated, const Observations& earlier,
                                   Findings& findings, const Progress& progress) {
    stated.validate();
    if (!earlier.empty()) return learnPriors(earlier, stated, findings, progress).front().prior;
    if (!stated.length_scale || !stated.signal_var) return std::nullopt;
    if (!stated.noise_var)
        findings.push_back(
            {"no_noise", "No noise variance is given, so the sensor is taken to be perfect."});
    return Prior{{stated.family ? stated.family : &squaredExponential(), *stated.signal_var,
                  *stated.length_scale},
                 stated.noise_var.value_or(0),
                 stated.mean.value_or(0)};
}

std::unique_ptr<Engine> simulatePlan(const Project& project, const PlanRequest& request,
                                     const Plan& plan, EngineOptions options) {
    std::vector<Sample> earlier;
    for (const Observation& sample : request.earlier)
        earlier.push_back({0, 0, sample.position, sample.value});
    const Snapshot past{.samples = LogView(std::move(earlier))};
    options.past = &past;
    return std::make_unique<Engine>(
        project.world,
        planDriver(project.world->setup, plan, request.prior.value(),
                   project.world->setup.vehicle.least_depth_m || plan.forecast),
        std::make_unique<SimulatedFleet>(project.world, &past), options);
}

Json describePlan(const Plan& plan, const PlanRequest& request) {
    Json json{{"method", request.sites.empty() ? request.method : "given sites"},
              {"sites", plan.placement.sites.size()},
              {"samples", std::llround(plan.samples())},
              {"length_m", plan.lengthM()},
              {"makespan_s", plan.makespanS()},
              {"max_variance", plan.max_variance},
              {"certified", plan.certified},
              {"clearance_m", request.clearance_m}};
    for (const auto& [key, value] : plan.placement.figures) json[key] = value;
    if (request.router.turnRadiusM() > 0) json["turn_radius_m"] = request.router.turnRadiusM();
    if (request.prior) {
        json["model"] = describePrior(*request.prior);
        json["check"] = request.posterior || plan.forecast ? "grid" : "proof";
        json["model"]["local_scales"] = request.posterior != nullptr;
    }
    if (plan.forecast) describeForecast(*plan.forecast, goalOfPlan(request), json);
    json["tours"] = Json::array();
    for (const PlannedTour& tour : plan.tours)
        json["tours"].push_back({{"robot", tour.robot},
                                 {"sites", tour.sites},
                                 {"length_m", tour.length_m},
                                 {"time_s", tour.time_s}});
    return json;
}

}  // namespace transect
