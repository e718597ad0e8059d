#include "app/jobs/plan_flags.h"

#include "core/base/error_bound.h"
#include "core/base/text.h"
#include "core/io/any_file.h"
#include "core/io/geodata/line_file.h"
#include "core/io/plans/site_file.h"
#include "core/mission/scenario_settings.h"
#include "core/workflow/datum_margin.h"
#include "core/workflow/pilot_model.h"
#include "core/workflow/team.h"

namespace transect {
namespace {

bool isArea(const std::string& name) {
    if (std::filesystem::is_directory(name)) return false;
    const FileKind kind = kindOf(InputFile(name));
    return kind != FileKind::Table && kind != FileKind::Points && kind != FileKind::Log;
}

}  // namespace

void MadePlan::write(const std::filesystem::path& output, Json& result,
                     const JobContext& context) const {
    checkPlanOutput(output, project.frame());
    if (isAutopilotFile(output) && has_area &&
        !project.scenario.settings.contains("area.clearance_m"))
        fail(
            "an autopilot's file needs a plan that keeps clear of the shore; make it with a "
            "clearance_m, such as {}",
            kRealClearanceM);
    const PlanFiles made = planFiles(plan, request, project.frame(), output, limits);
    for (const PlanFiles::File& file : made.files)
        context.reporter.warn(clearToWrite(file.path, inputs));
    made.write();
    context.reporter.warn(made.warnings);
    for (const PlanFiles::File& file : made.files)
        result[file.is_fence ? "fence_files" : "files"].push_back(file.path.string());
    if (!has_area && isAutopilotFile(output))
        context.reporter.warn(
            {"Without an AREA no shore is known: the legs are straight, and the fence is "
             "only a box around the sites, which replaces the vehicle's own."});
}

void PlanFlags::declare(Flags& flags) {
    flags.add("area", "AREA", area_, "An outline, a raster, a project or a mission.");
    flags.add("--sites", "FILE", sites_,
              "Only route these sites, from the first unless a depot is given.");
    flags.add("--method", "NAME", method_,
              "tight, diskcover, hex, greedy-entropy, greedy-mi or lawnmower for a bound; refine "
              "for a distance or a time.");
    model_.declare(flags);
    flags
        .add("--from", "SURVEY", from_,
             "Learn the model from these files or this folder, and plan only what they leave.")
        .takesSeveral();
    reading_.declare(flags);
    flags.add("--max-var", "V", max_var_, "The variance to stay under everywhere.");
    flags.add("--max-error", "E", max_error_, "The same as an error of ±E, with 95 % confidence.");
    flags.add("--budget-m", "M", budget_m_, "Plan the best lines of this length for each robot.");
    flags.add("--hours", "H", hours_, "The same by time.");
    flags.add("--robots", "N", robots_, "The size of the team.");
    flags.addNumbers("--depot", "X,Y", 2, depot_, "Where the tours begin and end.");
    flags.add("--speed-mps", "V", speed_mps_, "The cruising speed; 2 unless given.");
    flags.add("--sample-time-s", "T", sample_time_s_, "How long each reading at a site takes.");
    flags.add("--clearance-m", "M", clearance_m_,
              "How far to keep from shores and keep-outs; 4 for an autopilot's file, and else 0.");
    flags.add("--keep-out", "FILE", keep_out_, "Polygons to stay out of.");
    flags.add("--range-m", "M", range_m_, "The longest sortie.");
    flags.add("--turn-radius-m", "R", turn_radius_m_, "The tightest turn that a robot can make.");
    flags.add("--current", "FILE.nc", current_,
              "The water's velocity, from a ROMS or other NetCDF file.");
    flags.add("--max-waypoints", "N", most_waypoints_,
              "Split an autopilot's mission that has more; 650 unless given.");
    flags.add("--max-fence-points", "N", most_fence_points_,
              "Simplify an autopilot's fence to this many; 70 unless given.");
    flags.add("--set", "KEY=VALUE", settings_,
              "A parameter of the method, or a scenario's setting such as current_east_mps.");
}

MadePlan PlanFlags::make(const std::vector<std::string>& outputs, const Given& given,
                         const JobContext& context) {
    // --from takes every name that follows it, and so the area too, where that comes last.
    if (!given.area && area_.empty() && from_.size() > 1 &&
        (sites_.empty() || isArea(from_.back()))) {
        area_ = from_.back();
        from_.pop_back();
    }
    const bool has_area = given.area || !area_.empty();
    if (!has_area && sites_.empty()) throw UsageError("give an AREA, or --sites FILE");
    if (method_.empty()) method_ = usualMethod(given.earlier || !from_.empty());
    const Settings parameters = readSettings();
    std::optional<Survey> sites;
    if (!sites_.empty()) sites = readSites(InputFile(sites_), reading_.options(context));
    const Project project =
        loadArea(given, sites, std::ranges::any_of(outputs, isAutopilotFile), context);
    MadePlan made{.project = project,
                  .request = planRequestFor(project),
                  .inputs = inputsOf(project.scenario),
                  .has_area = has_area};
    made.limits.waypoints = most_waypoints_.value_or(made.limits.waypoints);
    made.limits.fence_points = most_fence_points_.value_or(made.limits.fence_points);
    made.inputs.insert(made.inputs.end(), {area_, sites_});
    made.inputs.insert(made.inputs.end(), from_.begin(), from_.end());
    const Scenario pilot = from_.empty() ? Scenario() : reading_.surveysOf(from_, context);
    std::ranges::copy(inputsOf(pilot), std::back_inserter(made.inputs));
    for (const std::string& output : outputs) {
        checkPlanOutput(output, project.frame());
        refuseInput(output, made.inputs);
    }

    made.request.method = method_;
    made.request.parameters = parameters;
    made.request.max_var = max_var_;
    if (sites) addSites(*sites, project.frame(), made.request);
    learnModel(pilot, given, made, context);
    made.plan = makePlan(made.request, context.reporter.progress());
    context.reporter.tell(made.plan.findings);
    return made;
}

void PlanFlags::learnModel(const Scenario& pilot, const Given& given, MadePlan& made,
                           const JobContext& context) const {
    const Project& project = made.project;
    const Progress progress = context.reporter.progress();
    Scenario settled = pilot.fieldwork.model_file.empty() ? project.scenario : pilot;
    settled.fieldwork.model = pilot.fieldwork.model;
    settled.fieldwork.model.insert(project.scenario.fieldwork.model.begin(),
                                   project.scenario.fieldwork.model.end());
    const ModelSpec stated = model_.options(context, settled);
    if (given.earlier) {
        const GatheredSurvey gathered = prepareSurvey(*given.earlier, stated, progress);
        context.reporter.tell(gathered.survey.findings);
        warnOfLosses(gathered, "the earlier samples", context);
        startFrom(gathered.survey, project, made.request);
    } else if (!from_.empty()) {
        const GatheredSurvey gathered = reading_.prepare(pilot, stated, nameOf(from_), context);
        within(nameOf(from_), [&] { startFrom(gathered.survey, project, made.request); });
    }
    Findings findings = areaCautions(project);
    if (made.has_area) learnFromPilot(project, stated, made.request, findings, progress);
    context.reporter.tell(findings);
}

/// A survey without a bound to meet asks for the lines that would add most to it.
std::string PlanFlags::usualMethod(bool has_earlier) const {
    const auto sets = [&](std::string_view key) {
        return std::ranges::any_of(settings_, [&](const std::string& setting) {
            return splitSetting(setting).first == key;
        });
    };
    const bool has_bound = max_var_ || max_error_ || sets("max_var");
    const bool wants_lines = budget_m_ || hours_ || (has_earlier && !has_bound);
    return (wants_lines && sites_.empty() ? refineMethod() : planMethods().front()).name;
}

Settings PlanFlags::readSettings() {
    const Parameters declared = planParameters(planMethodNamed(method_));
    if (max_error_ && max_var_) throw UsageError("give --max-error or --max-var, and not both");
    if (max_error_ && !(*max_error_ > 0)) fail("the error is {}, but must be above 0", *max_error_);
    if (max_error_) max_var_ = varianceForError(*max_error_);
    Settings settings;
    if ((budget_m_ || hours_) && (!findParameter(declared, "hours") || !sites_.empty()))
        throw UsageError("--budget-m and --hours are for --method refine, without --sites");
    if (budget_m_) settings["budget_m"] = *budget_m_;
    if (hours_) settings["hours"] = *hours_;
    if (range_m_) settings["range_m"] = *range_m_;
    for (const std::string& setting : settings_) {
        const auto [key, value] = splitSetting(setting);
        if (key == "max_var") {
            max_var_ = parseNumber(value).value_or(0);
        } else if ((key == "goal" || key == "level") && !findParameter(declared, key)) {
            throw UsageError(
                fmt::format("{} is for --method refine, and not for {}", key, method_));
        } else if (key == "max_waypoints") {
            most_waypoints_ = floorToInt(parseNumber(value).value_or(0));
        } else if (isMemberSetting(key)) {
            member_settings_.emplace_back(key, value);
        } else if (const Parameter* parameter = findScenarioParameter(key);
                   parameter && !findParameter(declared, key)) {
            scenario_settings_[parameter->name] = parameter->parse(value);
        } else {
            settings[key] = within(method_, [&, name = key, text = value] {
                return parameterNamed(declared, name).parse(text);
            });
        }
    }
    return settings;
}

Project PlanFlags::loadArea(const Given& given, const std::optional<Survey>& sites,
                            bool is_for_autopilot, const JobContext& context) const {
    std::optional<Project> recorded;
    Scenario scenario;
    const bool has_area = given.area || !area_.empty();
    if (given.area) {
        scenario = {.crs = given.area->crs.definition(), .boundary = given.area->polygons};
        scenario.fieldwork.shoreline = given.shoreline;
    } else if (!has_area) {
        scenario = openWater(*sites);
    } else if (const InputFile file(area_); kindOf(file) == FileKind::Mission) {
        scenario = recorded.emplace(openProject(file)).scenario;
    } else if (kindOf(file) == FileKind::Table || kindOf(file) == FileKind::Points) {
        fail("{}: this holds points, not an area; to route them use --sites", area_);
    } else {
        scenario = scenarioFrom(file);
    }
    if (const std::string crs = reading_.options(context).crs; !crs.empty() && scenario.crs.empty())
        scenario.crs = crs;
    if (!keep_out_.empty()) scenario.keep_out_file = std::filesystem::absolute(keep_out_).string();
    if (!current_.empty()) scenario.current_file = std::filesystem::absolute(current_).string();
    for (const auto& [name, value] : scenario_settings_) scenario.settings[name] = value;
    for (const auto& [key, value] : member_settings_) applyMemberSetting(scenario, key, value);
    if (turn_radius_m_) scenario.settings["fleet.turn_radius_m"] = *turn_radius_m_;
    if (!depot_.empty()) scenario.depot = Point{depot_[0], depot_[1]};
    if (robots_) scenario.settings["fleet.robots"] = real(*robots_);
    if (speed_mps_) scenario.settings["fleet.speed_mps"] = *speed_mps_;
    if (sample_time_s_) scenario.settings["sensor.sample_time_s"] = *sample_time_s_;
    if (clearance_m_ && has_area) scenario.settings["area.clearance_m"] = *clearance_m_;
    if (is_for_autopilot && has_area)
        scenario.settings.emplace("area.clearance_m", kRealClearanceM);
    if (context.seed) scenario.settings["mission.seed"] = real(*context.seed);
    Project project = within(given.area ? "the outline"
                             : has_area ? area_
                                        : sites_,
                             [&] {
                                 return loadProject(scenario, recorded ? &*recorded : nullptr,
                                                    SurveyedField::Later);
                             });
    if (!model_.shorelineFile().empty()) {
        project.scenario.fieldwork.shoreline =
            readLines(InputFile(model_.shorelineFile()), project.frame().crs(),
                      reading_.options(context).crs);
        project.world = buildProject(project.scenario, project.ground, &project).world;
    }
    // The plan says for itself what it cannot reach.
    std::erase_if(project.findings, [](const Finding& finding) {
        return finding.kind == "narrow_bays" || finding.kind == "unreachable_water";
    });
    Findings findings = project.findings;
    if (has_area) project = withDatumMargin(project, findings);
    context.reporter.tell(findings);
    return project;
}

/// Without an area, a box well clear of all the sites stands in for one.
Scenario PlanFlags::openWater(const Survey& sites) const {
    std::vector<Point> points = sites.samplePositions();
    if (!depot_.empty()) points.push_back({depot_[0], depot_[1]});
    const Box box = boundsIn(sites.crs, points);
    // A degree of longitude is at least this long, wherever boats go.
    constexpr double kShortDegreeM = 20'000;
    const double turns_m = 6 * turn_radius_m_.value_or(0);
    const double margin = sites.crs.geographic ? 1e-4 + turns_m / kShortDegreeM : 10 + turns_m;
    return {.crs = sites.crs.definition(),
            .boundary = {{box.grown(0.2 * box.longerSide() + margin).corners(), {}}}};
}

void PlanFlags::addSites(const Survey& sites, const Frame& frame, PlanRequest& request) const {
    for (const Observation& site : localObservations(sites, frame)) {
        if (site.value > 0)
            request.sites.push_back({site.position, 0, std::ceil(std::min(site.value, 1e6))});
    }
    if (request.sites.empty()) fail("{}: every row has 0 samples, so there are no sites", sites_);
    if (depot_.empty()) request.depot = request.router.snap(request.sites.front().position);
}

}  // namespace transect
