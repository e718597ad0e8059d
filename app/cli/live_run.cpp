#include "app/cli/live_run.h"

#include <nlohmann/json.hpp>
#include <poll.h>
#include <unistd.h>

#include "app/cli/headless.h"
#include "app/jobs/mission_flags.h"
#include "app/link/live_mission.h"
#include "core/base/text.h"
#include "core/workflow/stepper.h"

namespace transect::cli {
namespace {

/// Only a person at a terminal can move robots; piped input cannot.
std::optional<std::string> typedLine() {
    pollfd input{STDIN_FILENO, POLLIN, 0};
    if (isatty(STDIN_FILENO) == 0 || poll(&input, 1, 0) <= 0) return {};
    std::array<char, 256> line{};
    const ssize_t length = read(STDIN_FILENO, line.data(), line.size());
    if (length <= 0) return {};
    return std::string(trimmed(std::string_view(line.data(), static_cast<std::size_t>(length))));
}

void awaitPositions(Station& station, Console& console) {
    constexpr double kPatienceS = 30;
    for (const Stopwatch waited; waited.seconds() < kPatienceS && !Console::interrupted();
         QThread::msleep(50)) {
        console.notes(station.takeNews());
        if (std::ranges::all_of(station.views(),
                                [](const HelmView& view) { return view.fix.has_value(); }))
            return;
    }
}

/// The answers that the checks rest on come a moment after the first position.
void awaitChecks(Station& station, const Setup& setup) {
    constexpr double kPatienceS = 2.5;
    const auto hasPassed = [](const std::vector<Check>& checks) {
        return std::ranges::all_of(
            checks, [](const Check& check) { return check.result == Check::Result::Passed; });
    };
    const Stopwatch waited;
    while (waited.seconds() < kPatienceS && !Console::interrupted() &&
           !std::ranges::all_of(station.checks(setup), hasPassed))
        QThread::msleep(50);
}

void start(Station& station, const Project& project, Console& console) {
    console.notes(briefing(project, station.views()));
    int robot = 0;
    for (const std::vector<Check>& checks : station.checks(project.world->setup)) {
        ++robot;
        for (const Check& check : checks) {
            if (check.result != Check::Result::Passed)
                console.warn({fmt::format("Robot {} fails the {} check: {}.", robot, check.subject,
                                          check.finding)});
        }
    }
    try {
        station.startAll();
    } catch (const Error& error) {
        console.note(error.what());
    }
}

/// A robot that an alarm keeps from setting out is named, and the others go all the same.
void callHome(Station& station, std::span<const int> robots, Console& console) {
    for (const int robot : robots) {
        try {
            station.withHelms([&](const Station::Helms& helms) { helms.at(robot)->returnHome(); });
        } catch (const Error& error) {
            console.note(fmt::format("Robot {}: {}", robot + 1, error.what()));
        }
    }
}

constexpr std::string_view kKeys =
    "Enter starts the robots again after an alarm. Type r to bring them home, or b after a fresh "
    "battery, "
    "with a number for one robot alone, and then Enter.";

void obey(std::string_view line, LiveMission& mission, Station& station, Console& console) {
    if (line.empty()) return start(station, mission.project(), console);
    const std::string_view word = trimmed(line.substr(1));
    if (line[0] != 'r' && line[0] != 'b') return console.note(kKeys);
    try {
        const std::vector<int> robots =
            robotsNamed(word.empty() ? "all" : word, static_cast<int>(station.views().size()));
        if (line[0] == 'r') return callHome(station, robots, console);
        for (const int robot : robots) mission.freshBattery(robot);
        console.note("The budget is whole again. Enter starts the robots.");
    } catch (const std::exception& error) {
        console.note(error.what());
    }
}

bool isAnyReturning(Station& station) {
    return std::ranges::count(station.views(), Activity::Returning, &HelmView::activity) > 0;
}

/// Holds the robots as soon as the user asks, however long a route takes to find.
std::jthread watchForInterrupt(LiveMission& mission, Stepper& stepper) {
    return std::jthread([&mission, &stepper](const std::stop_token& token) {
        while (!token.stop_requested() && !Console::interrupted()) QThread::msleep(20);
        if (!Console::interrupted()) return;
        mission.finish();
        stepper.expectStop();
    });
}

/// Until the mission is over, and no robot is still on its way home.
void drive(Engine& engine, Stepper& stepper, LiveMission& mission, Station& station,
           MissionKeeper& keeper, const LiveOptions& options, Console& console) {
    const std::jthread watch = watchForInterrupt(mission, stepper);
    if (options.start && !Console::interrupted()) start(station, mission.project(), console);
    if (options.return_home && !Console::interrupted())
        callHome(station, robotsNamed("all", static_cast<int>(options.links.size())), console);
    Warnings told;
    while (!engine.finished() || isAnyReturning(station)) {
        const std::optional<std::string> line = options.start ? typedLine() : std::nullopt;
        if (line && !Console::interrupted()) obey(*line, mission, station, console);
        if (options.return_home && !isAnyReturning(station)) mission.finish();
        engine.finished() ? QThread::msleep(100) : stepper.step(engine, keeper);
        console.notes(station.takeNews());
        console.warn(keeper.takeNews());
        for (const std::string& warning : engine.warnings()) {
            if (std::ranges::count(told, warning) == 0) console.warn({told.emplace_back(warning)});
        }
    }
}

/// Returns how many robots were to return, and are not home.
std::size_t tellOfStrays(Station& station, const Setup& setup, Console& console) {
    // A boat runs on for a moment after it has arrived.
    constexpr double kCoastingS = 3;
    std::size_t strays = 0;
    int robot = 0;
    for (const HelmView& view : station.views()) {
        const Point home = setup.berths.empty() ? setup.starts[robot] : setup.homeOf(robot);
        const double away_m = view.position ? distance(*view.position, home) : kInfinity;
        ++robot;
        const double coasting_m = kCoastingS * setup.vehicle.speed_mps;
        if (away_m <= setup.vehicle.hit_radius_m + coasting_m) continue;
        ++strays;
        console.warn({fmt::format("Robot {} is not home, but {} from there.", robot,
                                  formatDistance(away_m))});
    }
    return strays;
}

/// Returns how many robots are not known to have stopped.
std::size_t holdAndTell(Station& station, Console& console) {
    station.standDown();
    const Warnings doubts = station.confirmHolds();
    console.notes(station.takeNews());
    console.warn(doubts);
    return doubts.size();
}

}  // namespace

std::vector<int> robotsNamed(std::string_view word, int robots) {
    std::vector<int> named;
    for (int robot = 0; robot < robots; ++robot) {
        if (word == "all" || word == std::to_string(robot + 1)) named.push_back(robot);
    }
    if (named.empty())
        throw UsageError(fmt::format("{} is no linked robot; give a number from 1 to {}, or all",
                                     inQuotes(word), robots));
    return named;
}

Json runLive(const Project& project, const LiveOptions& options, Console& console) {
    const int linked = static_cast<int>(options.links.size());
    if (options.robots.value_or(linked) < linked)
        throw UsageError("--robots is fewer than the links");
    Console::outliveTerminal();
    const Headless application;
    const auto station = std::make_shared<Station>();
    console.warn(station->plugins().problems);
    for (const std::string& link : options.links) station->connect(LinkAddress::parse(link));
    awaitPositions(*station, console);
    const Project live = liveProject(project, *station, options.robots.value_or(linked) - linked,
                                     options.earlier ? &options.earlier->project() : nullptr);
    if (options.start) awaitChecks(*station, live.world->setup);
    const std::optional<Snapshot> past =
        options.earlier ? std::optional(options.earlier->end()) : std::nullopt;
    LiveMission mission(station, live, past ? &*past : nullptr);
    for (const int robot : options.fresh_batteries) mission.freshBattery(robot);
    if (past && options.start && options.fresh_batteries.empty() &&
        past->stop_reason == StopReason::Budget)
        console.warn(
            {"The mission ended with its budget used up. After a battery swap, give "
             "--fresh-battery all."});
    Stepper stepper;
    const Progress progress([&](std::string_view, double) { return !stepper.isOverdue(); });
    const std::unique_ptr<Engine> engine =
        mission.engineMaker()({.past = past ? &*past : nullptr, .progress = progress});
    auto writer = std::make_unique<MissionWriter>(options.output, live.scenario, *live.ground);
    if (past) options.earlier->copyUntil(past->time_s, *writer);
    MissionKeeper keeper(std::move(writer), live.scenario, live.ground);
    console.note(fmt::format("Recording to {}. Ctrl-C ends the mission. {}", options.output,
                             options.start         ? kKeys
                             : options.return_home ? "The robots are coming home."
                                                   : "Without --start, no robot is commanded."));

    try {
        drive(*engine, stepper, mission, *station, keeper, options, console);
    } catch (const std::exception&) {
        holdAndTell(*station, console);
        throw;
    }
    const std::size_t in_doubt = holdAndTell(*station, console);
    const std::filesystem::path file = keeper.flush();
    console.warn(keeper.takeNews());
    const std::size_t strays =
        options.return_home ? tellOfStrays(*station, live.world->setup, console) : 0;
    if (file.empty()) fail("{}: the end of the mission could not be written", options.output);
    Json result = describeMission(live.scenario.algorithm, engine->snapshot());
    for (const HelmView& view : station->views()) {
        result["skipped"].push_back(Json(view.skipped));
        result["holds"].push_back(haltText(view.halt));
    }
    result["file"] = file.string();
    result["failed"] = std::max(in_doubt, strays);
    return result;
}

}  // namespace transect::cli
