#include "core/workflow/project.h"

#include "core/algorithms/registry.h"
#include "core/base/text.h"
#include "core/geo/region_ops.h"
#include "core/io/any_file.h"
#include "core/io/geodata/outline_file.h"
#include "core/io/project/mission_record.h"
#include "core/io/project/scenario_file.h"
#include "core/mission/scenario_settings.h"
#include "core/model/goals/goal.h"
#include "core/model/model_spec.h"
#include "core/workflow/answers/questions.h"
#include "core/workflow/planning.h"
#include "core/workflow/recipe/recipe.h"
#include "core/workflow/saved_model.h"
#include "core/workflow/survey_fit.h"
#include "core/workflow/team.h"
#include "core/workflow/varied_problem.h"

namespace transect {
namespace {

/// A true field has values only where its raster has data, so the area ends there.
Region cutToRaster(const Region& outline, const Region& with_data, const Frame& frame,
                   Findings& findings) {
    // The steps of a raster's edge take this much off an outline that it was made for.
    constexpr double kUsualLossShare = 0.02;
    Region area = intersection(outline, with_data);
    const double loss_share = 1 - area.area() / outline.area();
    if (area.empty() || loss_share <= kUsualLossShare) return area;
    const Region lost = difference(outline, with_data);
    const Point largest = lost.parts().front().outer.front();
    findings.push_back(
        {"raster_cuts_area",
         fmt::format("The field's raster has no data for {} % of the outline, which is left out of "
                     "the area and of every plan. To map all of the outline, use the raster as a "
                     "survey.",
                     formatNumber(100 * loss_share, 2)),
         Gravity::Warning,
         {},
         {frame.toSource(largest)}});
    return area;
}

/// The area with its keep-outs.
Region waterOf(const Scenario& scenario, const Ground& ground, Findings& findings) {
    Region area = ground.outline;
    if (!scenario.boundary.empty())
        area = placePolygons(scenario.boundary, ground.frame, "area.boundary", findings);
    const bool bounded = !scenario.boundary.empty() || !scenario.area_file.empty();
    if (bounded && area.empty()) fail("area is empty: its outline must enclose some space");
    const Region& with_data =
        ground.field.frames.empty() && !bounded ? ground.density.outline : ground.field.outline;
    if (!bounded) area = with_data;
    if (bounded && scenario.field && !scenario.field->raster.empty())
        area = cutToRaster(area, with_data, ground.frame, findings);
    if (area.empty())
        fail("area is empty: it must overlap the cells of field.raster that have data");
    return area;
}

Region areaOf(const Scenario& scenario, const Ground& ground, Findings& findings) {
    Region area = waterOf(scenario, ground, findings);
    std::vector<Polygon> keep_outs;
    for (const Ring& ring : scenario.keep_outs) keep_outs.push_back({ring, {}});
    area = difference(difference(area, ground.keep_outs),
                      placePolygons(keep_outs, ground.frame, "A keep-out", findings));
    if (area.empty()) fail("area is empty: the keep-outs must leave some of it");
    return area;
}

Point inWater(Point given, const std::string& key, const Region& area, const Frame& frame) {
    const Point p = within(key, [&] { return frame.toLocal(given); });
    // A point typed on the outline itself, such as a jetty at a corner, counts as inside.
    if (!area.contains(p) &&
        distance(p, area.nearestEdgePoint(p)) > 1e-5 * area.bounds().longerSide()) {
        fail(
            "{} is [{}, {}], which is on land or in a keep-out, {} from the water; it must be "
            "inside the area",
            key, given.x, given.y, formatDistance(distance(p, area.nearestEdgePoint(p))));
    }
    return p;
}

Motion motionOf(double speed_mps, const Arguments& settings, const Ground& ground,
                const Region& area) {
    Motion motion{speed_mps, ground.current};
    motion.current.steady = {settings.number("area.current_east_mps"),
                             settings.number("area.current_north_mps")};
    const double strongest_mps = motion.current.strongestIn(area);
    if (strongest_mps > Motion::kMostCurrentShare * motion.speed_mps)
        fail(
            "the current reaches {} m/s, against which a robot of {} m/s cannot hold its track; "
            "fleet.speed_mps must be above {}",
            formatNumber(strongest_mps), motion.speed_mps,
            formatNumber(strongest_mps / Motion::kMostCurrentShare));
    return motion;
}

void warnOfNarrowBays(const Router& router, const Frame& frame, Findings& findings) {
    std::vector<Point> places;
    for (const Polygon& bay : router.narrowBays().parts())
        places.push_back(frame.toSource(Box::of(bay.outer).centre()));
    if (places.empty()) return;
    findings.push_back(
        {.kind = "narrow_bays",
         .text = fmt::format(
             "Bays that are too narrow to turn in cannot be reached, and are left out: {} of them.",
             places.size()),
         .places = places});
}

Setup setupOf(const Scenario& scenario, const Arguments& settings, const Ground& ground,
              const Project* earlier, Findings& findings) {
    const double clearance_m = settings.number("area.clearance_m");
    const bool same_area =
        earlier && earlier->ground.get() == &ground &&
        earlier->scenario.boundary == scenario.boundary &&
        earlier->scenario.keep_outs == scenario.keep_outs &&
        Arguments(scenarioParameters(), earlier->scenario.settings).number("area.clearance_m") ==
            clearance_m;
    const Region area = same_area ? earlier->world->setup.area : areaOf(scenario, ground, findings);
    const std::vector<double> speeds_mps =
        valuesForTeam(scenario, "speed_mps", settings.number("fleet.speed_mps"));
    const Motion motion = motionOf(std::ranges::min(speeds_mps), settings, ground, area);
    const std::vector<double> stated_radii_m =
        valuesForTeam(scenario, "turn_radius_m", settings.number("fleet.turn_radius_m"));
    std::vector<double> radii_m;
    for (std::size_t robot = 0; robot < speeds_mps.size(); ++robot) {
        const Motion own{speeds_mps[robot], motion.current};
        radii_m.push_back(own.groundRadiusM(stated_radii_m[robot], area));
    }
    const double radius_m = std::ranges::max(radii_m);
    const bool same_router = same_area && earlier->world->setup.router.turnRadiusM() == radius_m;
    const Router router =
        same_router ? earlier->world->setup.router : Router(area, clearance_m, radius_m);
    if (router.turningRoom().empty())
        fail("area.clearance_m is {}, but must leave some water to drive in", clearance_m);
    if (router.navigable().empty())
        fail("fleet.turn_radius_m is {}, but the water must have room for a full turn",
             std::ranges::max(stated_radii_m));
    warnOfNarrowBays(router, ground.frame, findings);

    std::vector<Point> starts;
    for (const Point start : scenario.starts)
        starts.push_back(
            inWater(start, fmt::format("fleet.starts[{}]", starts.size()), area, ground.frame));
    std::optional<Point> depot;
    if (scenario.depot) depot = inWater(*scenario.depot, "fleet.depot", area, ground.frame);
    const auto seed = static_cast<std::uint64_t>(settings.integer("mission.seed"));
    if (starts.empty() && depot) starts = {*depot};
    // A team with a depot sets out from there.
    if (isVaried(scenario) && !depot)
        starts = drawnStarts(router, starts, teamSize(scenario), seed);
    if (starts.empty()) starts = {defaultStart(router)};

    Setup setup(area, router, startsNear(router, starts, teamSize(scenario)));
    setup.clearance_m = clearance_m;
    if (depot) setup.depot = router.snap(*depot);
    if (const std::optional<double> gap_m = settings.optional("fleet.berth_gap_m")) {
        std::vector<Point> wanted = setup.starts;
        for (int robot = 0; depot && robot < setup.robots(); ++robot)
            wanted[robot] = setup.homeOf(robot);
        setup.berths = berthsNear(router, wanted, *gap_m);
    }
    Vehicle& vehicle = setup.vehicle;
    vehicle = {.speed_mps = teamMean(speeds_mps),
               .turn_rate_dps = settings.number("fleet.turn_rate_dps"),
               .budget_m = settings.optional("fleet.budget_m").value_or(kInfinity),
               .reserve = settings.optional("fleet.reserve"),
               .least_depth_m = settings.optional("fleet.least_depth_m"),
               .budget_through_water = settings.choice("fleet.budget_through") == "water"};
    addMembers(scenario, radii_m, same_area ? &earlier->world->setup : nullptr, setup);
    setup.current = motion.current;
    setup.sensor = {settings.choice("sensor.mode") == "moving",
                    settings.optional("sensor.period_s")
                        .value_or(roundStepBelow(setup.scaleM() / 130 / vehicle.speed_mps)),
                    settings.optional("sensor.noise_sd").value_or(0),
                    settings.number("sensor.sample_time_s")};
    vehicle.hit_radius_m =
        settings.optional("fleet.hit_radius_m").value_or(setup.sampleSpacingM() / 2);
    setup.navigation = {
        settings.number("navigation.noise_m"),
        {settings.number("navigation.bias_east_m"), settings.number("navigation.bias_north_m")},
        settings.number("navigation.drift"),
        settings.number("navigation.outage_s"),
        settings.number("navigation.fix_s")};
    setup.radio = {settings.optional("radio.range_m").value_or(kInfinity),
                   settings.number("radio.loss")};
    setup.time_limit_s = settings.optional("mission.time_limit_s").value_or(kInfinity);
    setup.seed = seed;
    setup.goal = {settings.choice("mission.goal"), settings.optional("mission.level")};
    if (goalOf(setup.goal).is_lasting && std::isinf(vehicle.budget_m) &&
        std::isinf(setup.time_limit_s))
        fail("the goal {} never ends by itself; give it a mission.time_limit_s or a fleet.budget_m",
             setup.goal.name);
    if (algorithmNamed(scenario.algorithm).endless && std::isinf(vehicle.budget_m) &&
        std::isinf(setup.time_limit_s)) {
        setup.time_limit_s = std::ceil(setup.plannedTimeS());
    }
    return setup;
}

void checkSettings(const Parameters& declared, const Settings& settings) {
    for (const auto& [name, value] : settings) parameterNamed(declared, name).check(value);
}

/// A raster's own cells where their number suits, so that errors are measured against its values.
Grid mapGrid(const Region& reachable, const Ground& ground, bool is_of_surveys) {
    if (ground.frame.isIdentity() && !ground.field.frames.empty() && !is_of_surveys) {
        const Grid& native = ground.field.frames.front()->grid;
        const double inside = reachable.area() / (native.cellWidth() * native.cellHeight());
        if (inside >= 2000 && inside <= 16'000 && native.size() <= 100'000) return native;
    }
    const Box& bounds = reachable.bounds();
    return Grid::withCells(
        bounds, std::min(250'000.0, 10'000 * bounds.width() * bounds.height() / reachable.area()));
}

}  // namespace

FieldPtr buildField(const FieldSpec& spec, const FieldData& data, const Ground& ground,
                    const Box& bounds, const Field* earlier) {
    FieldRecipe recipe{data.frames,
                       spec.frame_s.value_or(data.frame_s.value_or(kInfinity)),
                       spec.repeat,
                       spec.base,
                       spec.shapes,
                       bounds,
                       spec.cells,
                       spec.min.value_or(-kInfinity),
                       spec.max.value_or(kInfinity)};
    for (Shape& shape : recipe.shapes) {
        shape.points = ground.frame.toLocal(std::move(shape.points));
        if (const auto picture = ground.pictures.find(shape.file); picture != ground.pictures.end())
            shape.picture = picture->second;
    }
    return std::make_shared<const Field>(std::move(recipe), earlier);
}

Project buildProject(Scenario scenario, std::shared_ptr<const Ground> ground,
                     const Project* earlier) {
    Project project{std::move(scenario), std::move(ground)};
    const Scenario& spec = project.scenario;
    const Ground& data = *project.ground;
    const AlgorithmInfo& algorithm =
        *within("algorithm.name", [&] { return &algorithmNamed(spec.algorithm); });
    within("algorithm.parameters",
           [&] { return Arguments(algorithm.parameters, spec.parameters); });
    const Arguments settings(scenarioParameters(), spec.settings);
    checkFieldwork(spec.fieldwork);

    Setup setup = setupOf(spec, settings, data, earlier, project.findings);
    const bool is_of_surveys = spec.field && spec.field->from_surveys;
    const Grid grid = mapGrid(setup.reachable, data, is_of_surveys);
    auto world = std::make_shared<World>(std::move(setup), grid);
    const Box& bounds = world->setup.area.bounds();
    world->quantity = data.field.quantity;
    if (spec.field && !spec.field->name.empty()) world->quantity.name = spec.field->name;
    if (spec.field && !spec.field->unit.empty()) world->quantity.unit = spec.field->unit;

    Findings said_before;
    const bool has_keep_outs = !spec.keep_outs.empty() || !data.keep_outs.empty();
    world->setup.surroundings = {
        has_keep_outs ? waterOf(spec, data, said_before) : world->setup.area,
        localLines(spec.fieldwork.shoreline, data.frame), world->quantity.isDepth()};
    world->setup.surroundings.current_mps =
        world->setup.current.at(world->setup.area.bounds().centre());
    world->setup.survey_model = modelSpecIn(spec, data.frame, world->setup);
    const bool awaits_map = is_of_surveys && data.field.frames.empty();
    if (spec.field && !awaits_map) {
        world->truth = buildField(drawnFor(spec, *spec.field), data.field, data, bounds,
                                  earlier ? earlier->world->truth.get() : nullptr);
        if (!settings.optional("sensor.noise_sd"))
            world->setup.sensor.noise_sd =
                0.02 * spreadOf(world->truth->at(world->points, 0)).deviation();
        if (data.field.frames.size() > 1 && std::isinf(world->truth->recipe().frame_s)) {
            project.findings.push_back(
                {"bands_unused",
                 "The raster has several bands but no times, so only the first is used. To play "
                 "them in turn, set field.frame_s."});
        }
    }
    addNoiseAndFailures(spec, *world);
    if (spec.density)
        world->density = buildField(drawnFor(spec, *spec.density), data.density, data, bounds,
                                    earlier ? earlier->world->density.get() : nullptr);
    if (world->setup.navigation.bias_m != Point{})
        project.findings.push_back(
            {"bias_not_modelled",
             "No robot knows its own bias of position, so the maps' intervals do not allow for it.",
             Gravity::Note});
    const double unreachable = 1 - world->setup.reachable.area() / world->setup.area.area();
    if (unreachable > 1e-9) {
        project.findings.push_back(
            {"unreachable_water",
             fmt::format(
                 "{} % of the area cannot be reached from where the robots start, and is left out.",
                 formatNumber(100 * unreachable, 2))});
    }
    project.world = std::move(world);
    return project;
}

Project withSurveyedField(Project project, FieldData field) {
    auto ground = std::make_shared<Ground>(*project.ground);
    ground->field = std::move(field);
    // The area is the same, so its router is kept.
    project.ground = ground;
    return buildProject(project.scenario, ground, &project);
}

void checkFieldwork(const Fieldwork& fieldwork) {
    within("model", [&] { ModelSpec::of(fieldwork.model).validate(); });
    within("output.asked", [&] { Questions::of(fieldwork.output.asked); });
    within("output.crs", [&] { Crs::parse(fieldwork.output.crs); });
    for (std::size_t i = 0; i < fieldwork.surveys.size(); ++i) {
        within(fmt::format("surveys[{}]", i), [&] {
            readingOptionsOf(fieldwork.surveys[i].reading);
            for (const Step& step : fieldwork.surveys[i].recipe)
                checkSettings(stepKindNamed(step.kind).parameters, step.settings);
        });
    }
    if (!fieldwork.plan) return;
    within("plan", [&] {
        const PlanChoices& choices = fieldwork.plan->choices;
        checkSettings(planParameters(planMethodNamed(choices.method)), choices.parameters);
        checkSettings(boundAndModelParameters(), choices.model);
    });
}

Project loadProject(Scenario scenario, const Project* earlier, SurveyedField surveyed) {
    Findings findings;
    const bool reuse = earlier && sharesGround(scenario, earlier->scenario);
    auto ground = withPictures(
        reuse ? earlier->ground
              : std::make_shared<const Ground>(loadGround(scenario, surveyed, findings)),
        scenario);
    Project project =
        buildProject(std::move(scenario), std::move(ground), reuse ? earlier : nullptr);
    project.findings.insert(project.findings.begin(), findings.begin(), findings.end());
    return project;
}

Scenario scenarioFrom(const InputFile& file) {
    const FileKind kind = kindOf(file);
    if (kind == FileKind::Scenario) return readScenario(file);
    Scenario scenario;
    scenario.name = file.path().stem().string();
    scenario.folder = file.path().parent_path();
    const std::string name = file.embedded() ? file.name() : file.path().filename().string();
    if (kind == FileKind::Outline) {
        scenario.area_file = name;
        scenario.field.emplace();
    } else {
        (kind == FileKind::Raster ? scenario.field.emplace().raster
                                  : scenario.field.emplace().survey) = name;
    }
    return scenario;
}

Project openProject(const InputFile& file, SurveyedField surveyed) {
    return within(file.name(), [&] {
        if (formatOf(file).kind != FileKind::Mission)
            return loadProject(scenarioFrom(file), nullptr, surveyed);
        MissionRecord record = readMission(file);
        record.scenario.folder = file.path().parent_path();
        return buildProject(std::move(record.scenario),
                            std::make_shared<const Ground>(std::move(record.ground)));
    });
}

void chooseAlgorithm(Scenario& scenario, const std::string& name) {
    const AlgorithmInfo& algorithm = algorithmNamed(name);
    if (scenario.algorithm == name) return;
    scenario.algorithm = name;
    std::erase_if(scenario.parameters, [&](const auto& entry) {
        return !findParameter(algorithm.parameters, entry.first);
    });
}

void applySetting(Scenario& scenario, const std::string& key, std::string_view value,
                  Warnings& warnings) {
    const Parameters& own =
        within("algorithm.name", [&] { return &algorithmNamed(scenario.algorithm); })->parameters;
    if (!findParameter(own, key)) {
        if (isMemberSetting(key)) return applyMemberSetting(scenario, key, value);
        if (const Parameter* parameter = findScenarioParameter(key)) {
            scenario.settings[parameter->name] = parameter->parse(value);
            return;
        }
        if (key == "shore") {
            scenario.fieldwork.model[key] = parameterNamed(modelParameters(), key).parse(value);
            return;
        }
        if (key == "max_var")
            return warnings.push_back(fmt::format(
                "{} has no accuracy bound, so max_var has no effect.", scenario.algorithm));
    }
    const bool of_scenario = key.find('.') != std::string::npos;
    scenario.parameters[key] = within(of_scenario ? "scenario" : scenario.algorithm, [&] {
        return parameterNamed(of_scenario ? scenarioParameters() : own, key).parse(value);
    });
}

void applySetting(Scenario& scenario, std::string_view assignment, Warnings& warnings) {
    const auto [key, value] = splitSetting(assignment);
    applySetting(scenario, key, value, warnings);
}

}  // namespace transect
