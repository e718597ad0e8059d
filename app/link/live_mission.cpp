#include "app/link/live_mission.h"

#include "app/link/linked_fleet.h"
#include "core/base/text.h"
#include "core/link/sea_room.h"
#include "core/workflow/datum_margin.h"
#include "core/workflow/known_map.h"
#include "core/workflow/simulation.h"

namespace transect {
namespace {

/// Room for one robot to come in and stop beside another, without raising their alarm.
double berthGapM(const std::vector<HelmView>& robots) {
    constexpr double kSeparationsInGap = 3;
    double separation_m = 1;
    for (const HelmView& robot : robots)
        separation_m = std::max(
            separation_m, LinkAddress::parse(robot.address).number("separation_m", 0, 1e4, 5));
    return kSeparationsInGap * separation_m;
}

/// Only a live mission has homes to keep, and unlike a replayed log it states its hit radius.
void keepHomes(const Project& earlier, Scenario& scenario) {
    const std::vector<Point>& launches = earlier.scenario.starts;
    if (!earlier.scenario.settings.contains("fleet.hit_radius_m")) return;
    std::copy_n(launches.begin(), std::min(launches.size(), scenario.starts.size()),
                scenario.starts.begin());
}

/// With the margin for the datum, which a mission that goes on has already.
double liveClearanceM(const Project& project, const Project* earlier) {
    if (!project.scenario.settings.contains("area.clearance_m"))
        return kRealClearanceM + datumMarginM(project);
    const double stated_m = project.world->setup.clearance_m;
    const bool has_margin = earlier && earlier->world->setup.clearance_m == stated_m;
    return stated_m == 0 || has_margin ? stated_m : stated_m + datumMarginM(project);
}

/// Where a robot is not at its home, as after a crash.
void addHomes(const Setup& setup, const std::vector<HelmView>& robots,
              std::vector<std::string>& lines) {
    for (int robot = 0; robot < std::ssize(robots); ++robot) {
        const Point home = returnPlaceOf(setup, robot);
        const double away_m = distance(robots[robot].position.value_or(home), home);
        if (away_m > kReentryM)
            lines.push_back(
                fmt::format("Robot {} is {} from its home.", robot + 1, formatDistance(away_m)));
    }
}

}  // namespace

Project liveProject(const Project& project, Station& station, int simulated,
                    const Project* earlier) {
    station.setFrame(project.frame());
    const std::vector<HelmView> robots = station.views();
    if (robots.empty()) fail("no robot is connected");
    Scenario scenario = project.scenario;
    scenario.starts.resize(std::max(robots.size(), scenario.starts.size()));
    for (std::size_t i = 0; i < robots.size(); ++i) {
        const HelmView& robot = robots[i];
        if (!robot.fix)
            fail("robot {} has no position yet ({})", i + 1,
                 !robot.link.open             ? robot.link.problem
                 : std::isfinite(robot.age_s) ? "it has no fix"
                                              : "nothing has been heard from it");
        if (!robot.position)
            fail(
                "robot {} and the scenario are not in the same coordinates; give the scenario a "
                "coordinate system, or add origin=LON,LAT to the link",
                i + 1);
        const Region& area = project.world->setup.area;
        const double outside_m = distanceOutside(area, *robot.position);
        if (outside_m > kReentryM)
            fail("robot {} is {} outside the area, at {}", i + 1, formatDistance(outside_m),
                 formatPosition(project.frame().crs(), project.frame().toSource(*robot.position)));
        const Point start =
            outside_m > 0 ? project.world->setup.router.snap(*robot.position) : *robot.position;
        scenario.starts[i] = project.frame().toSource(start);
    }
    scenario.starts.resize(std::min(scenario.starts.size(), robots.size() + simulated));
    if (earlier) keepHomes(*earlier, scenario);
    if (robots.size() > 1) scenario.settings.emplace("fleet.berth_gap_m", berthGapM(robots));
    std::erase_if(scenario.settings,
                  [](const auto& setting) { return setting.first.starts_with("navigation."); });
    scenario.settings["fleet.robots"] = real(robots.size() + simulated);
    // An autopilot stops up to 2 m short of its target, and wanders about its line.
    scenario.settings.emplace("fleet.hit_radius_m", 2.5);
    scenario.settings["area.clearance_m"] = liveClearanceM(project, earlier);
    return buildProject(std::move(scenario), project.ground);
}

std::vector<std::string> briefing(const Project& project, const std::vector<HelmView>& robots) {
    const Setup& setup = project.world->setup;
    const Scenario& scenario = project.scenario;
    std::vector<std::string> limits;
    if (std::isfinite(setup.vehicle.budget_m) && setup.members.empty())
        limits.push_back(formatDistance(setup.vehicle.budget_m));
    if (std::isfinite(setup.time_limit_s)) limits.push_back(formatDuration(setup.time_limit_s));
    std::vector<std::string> lines{
        fmt::format("Start drives the algorithm {}.", inQuotes(scenario.algorithm)),
        fmt::format("It surveys {} at {}{} m/s, {}.",
                    scenario.name.empty() ? "the scenario's area" : inQuotes(scenario.name),
                    setup.members.empty() ? "" : "a mean of ",
                    formatNumber(setup.vehicle.speed_mps),
                    limits.empty() ? "until it is done" : "for at most " + joined(limits, " or "))};
    for (int robot = 0; robot < std::ssize(setup.members); ++robot) {
        std::string line =
            fmt::format("Robot {} drives at {} m/s", robot + 1, formatNumber(setup.speedOf(robot)));
        if (std::isfinite(setup.budgetOf(robot)))
            line += " for at most " + formatDistance(setup.budgetOf(robot));
        if (const double fails_at_s = project.world->failsAtS(robot); std::isfinite(fails_at_s))
            line += ", and is held as failed after " + formatDuration(fails_at_s);
        lines.push_back(line + ".");
    }
    for (std::size_t robot = 0; robot < robots.size(); ++robot) {
        if (robots[robot].vehicle.has_plan)
            lines.push_back(
                fmt::format("Start does NOT drive the plan that was uploaded to robot {}. For "
                            "that, switch the robot to AUTO instead.",
                            robot + 1));
    }
    if (hasSeparateKnowledge(setup))
        lines.emplace_back(
            "The scenario's radio is simulated too, so each robot's routes are planned on only a "
            "part "
            "of the samples.");
    addHomes(setup, robots, lines);
    const std::string datum = project.frame().datumCaution();
    if (!datum.empty()) lines.push_back(datum);
    return lines;
}

LiveMission::LiveMission(std::shared_ptr<Station> station, Project project, const Snapshot* past)
    : station_(std::move(station)), project_(std::move(project)) {
    std::vector<double> distances_m(station_->views().size());
    for (std::size_t i = 0; past && i < std::min(distances_m.size(), past->robots.size()); ++i) {
        if (!past->robots[i].track.empty())
            distances_m[i] = past->robots[i].track.back().distance_m;
    }
    if (past && std::ssize(past->robots) > project_.world->setup.robots())
        fail("the mission had {} robots, and needs as many to go on", past->robots.size());
    if (past && past->time_s >= project_.world->setup.time_limit_s)
        fail("the mission has lasted {}, which is its time limit; give it a longer one to go on",
             formatDuration(past->time_s));
    number_ = station_->beginMission(project_.world, distances_m);
    station_->withHelms([&](const Station::Helms& helms) {
        for (std::size_t i = 0; past && i < std::min(helms.size(), past->robots.size()); ++i) {
            if (past->robots[i].track.empty()) continue;
            // It has gone at least this far while nobody was recording.
            const Pose& last = past->robots[i].track.back();
            const Point now = helms[i]->position().value_or(last.position);
            helms[i]->setSpent(last.spent_m + distance(last.position, now));
        }
    });
}

void LiveMission::freshBattery(int robot) {
    station_->withHelms([&](const Station::Helms& helms) {
        if (robot < 0 || robot >= std::ssize(helms)) fail("there is no robot {}", robot + 1);
        helms[robot]->setSpent(0);
    });
}

void LiveMission::finish() {
    station_->standDown();
    *finishing_ = true;
}

LiveMission::~LiveMission() {
    station_->endMission(number_);
}

std::function<std::unique_ptr<Engine>(const EngineOptions&)> LiveMission::engineMaker() const {
    return [station = station_, project = project_, number = number_,
            finishing = finishing_](const EngineOptions& options) {
        std::unique_ptr<Algorithm> algorithm = createAlgorithm(project);
        return std::make_unique<Engine>(
            project.world, std::move(algorithm),
            linkedFleet(station, number, finishing, project.world, options.past), options);
    };
}

}  // namespace transect
