#include "app/link/live_mission.h"

#include "core/base/calendar.h"
#include "core/base/text.h"
#include "core/link/sea_room.h"
#include "core/mission/simulated_fleet.h"
#include "core/workflow/simulation.h"

namespace transect {
namespace {

/// The station's robots, followed by any simulated ones, which keep to the same clock.
class LinkedFleet final : public Fleet {
public:
    LinkedFleet(std::shared_ptr<Station> station, int mission,
                std::shared_ptr<const std::atomic<bool>> finishing, const WorldPtr& world,
                const Snapshot* past)
        : station_(std::move(station)),
          mission_(mission),
          finishing_(std::move(finishing)),
          real_(static_cast<int>(station_->views().size())),
          start_s_(past ? past->time_s : 0),
          simulated_s_(start_s_) {
        if (world->setup.robots() > real_) simulated_.emplace(world, past);
    }
    ~LinkedFleet() override { station_->endMission(mission_); }

    Report advance() override {
        QThread::msleep(100);
        Report report{.time_s = start_s_ + clock_.seconds(), .ended = *finishing_};
        station_->withHelms([&](const Station::Helms& helms) {
            for (const auto& helm :
                 std::span(helms).first(std::min<std::size_t>(real_, helms.size())))
                helm->report(report, report.ended);
            callRoll(helms, report);
        });
        while (simulated_ && simulated_s_ < report.time_s) {
            const Report step = simulated_->advance();
            for (Pose pose : step.poses) {
                pose.time_s = report.time_s;
                if (pose.robot >= real_) report.poses.push_back(pose);
            }
            for (const Sample& sample : step.samples) {
                if (sample.robot >= real_)
                    report.samples.push_back(
                        {report.time_s, sample.robot, sample.position, sample.value});
            }
            if (simulated_s_ == step.time_s) break;
            simulated_s_ = step.time_s;
        }
        return report;
    }

    bool isLive() const override { return true; }

    void follow(int robot, const Route& route) override {
        if (robot >= real_) return simulated_->follow(robot, route);
        station_->withHelms([&](const Station::Helms& helms) {
            if (robot < std::ssize(helms)) helms[robot]->follow(route);
        });
    }

private:
    /// At the start, and again if the computer's clock is set.
    void callRoll(const Station::Helms& helms, Report& report) {
        // The two clocks are read a moment apart, which is never as long as this.
        constexpr double kClockSetS = 2;
        const double utc_ahead_s = utcNowS() - (start_s_ + clock_.seconds());
        if (std::abs(utc_ahead_s - utc_ahead_s_) < kClockSetS) return;
        utc_ahead_s_ = utc_ahead_s;
        for (int robot = 0; robot < real_ && robot < std::ssize(helms); ++robot)
            report.roll.push_back(
                {report.time_s, robot, helms[robot]->name(robot), report.time_s + utc_ahead_s});
    }

    std::shared_ptr<Station> station_;
    int mission_;
    std::shared_ptr<const std::atomic<bool>> finishing_;
    int real_;
    double start_s_;
    double simulated_s_;
    /// Of the mission's own clock.
    double utc_ahead_s_ = 0;
    std::optional<SimulatedFleet> simulated_;
    Stopwatch clock_;
};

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
    scenario.settings.emplace("area.clearance_m", kRealClearanceM);
    return buildProject(std::move(scenario), project.ground);
}

std::vector<std::string> briefing(const Project& project, const std::vector<HelmView>& robots) {
    const Setup& setup = project.world->setup;
    const Scenario& scenario = project.scenario;
    std::vector<std::string> limits;
    if (std::isfinite(setup.vehicle.budget_m))
        limits.push_back(formatDistance(setup.vehicle.budget_m));
    if (std::isfinite(setup.time_limit_s)) limits.push_back(formatDuration(setup.time_limit_s));
    std::vector<std::string> lines{
        fmt::format("Start drives the algorithm {}.", inQuotes(scenario.algorithm)),
        fmt::format("It surveys {} at {} m/s, {}.",
                    scenario.name.empty() ? "the scenario's area" : inQuotes(scenario.name),
                    formatNumber(setup.vehicle.speed_mps),
                    limits.empty() ? "until it is done" : "for at most " + joined(limits, " or "))};
    for (std::size_t robot = 0; robot < robots.size(); ++robot) {
        if (robots[robot].vehicle.has_plan)
            lines.push_back(
                fmt::format("Start does NOT drive the plan that was uploaded to robot {}. For "
                            "that, switch the robot to AUTO instead.",
                            robot + 1));
    }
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
    number_ = station_->beginMission(project_.world, distances_m);
    station_->withHelms([&](const Station::Helms& helms) {
        for (std::size_t i = 0; past && i < std::min(helms.size(), past->robots.size()); ++i) {
            if (!past->robots[i].track.empty())
                helms[i]->setSpent(past->robots[i].track.back().spent_m);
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
            std::make_unique<LinkedFleet>(station, number, finishing, project.world, options.past),
            options);
    };
}

}  // namespace transect
