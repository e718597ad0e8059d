#include "app/cli/live_run.h"

#include <nlohmann/json.hpp>
#include <poll.h>
#include <unistd.h>

#include "app/cli/headless.h"
#include "app/jobs/mission_flags.h"
#include "app/link/live_mission.h"
#include "core/workflow/stepper.h"

namespace transect::cli {
namespace {

/// Only a person at a terminal can start robots again; piped input cannot.
bool enterWasPressed() {
    pollfd input{STDIN_FILENO, POLLIN, 0};
    std::array<char, 256> line{};
    return isatty(STDIN_FILENO) != 0 && poll(&input, 1, 0) > 0 &&
           read(STDIN_FILENO, line.data(), line.size()) > 0;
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

/// Holds the robots as soon as the user asks, however long the algorithm is thinking.
std::jthread watchForInterrupt(LiveMission& mission, Stepper& stepper) {
    return std::jthread([&mission, &stepper](const std::stop_token& token) {
        while (!token.stop_requested() && !Console::interrupted()) QThread::msleep(20);
        if (!Console::interrupted()) return;
        mission.finish();
        stepper.expectStop();
    });
}

void drive(Engine& engine, Stepper& stepper, LiveMission& mission, Station& station,
           MissionKeeper& keeper, bool may_start, Console& console) {
    const std::jthread watch = watchForInterrupt(mission, stepper);
    for (bool first = true; !engine.finished(); first = false) {
        if (may_start && (first || enterWasPressed()) && !Console::interrupted())
            start(station, mission.project(), console);
        stepper.step(engine, keeper);
        console.notes(station.takeNews());
        console.warn(keeper.takeNews());
    }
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
    const Project live = liveProject(project, *station, options.robots.value_or(linked) - linked);
    if (options.start) awaitChecks(*station, live.world->setup);
    const std::optional<Snapshot> past =
        options.earlier ? std::optional(options.earlier->end()) : std::nullopt;
    LiveMission mission(station, live, past ? &*past : nullptr);
    Stepper stepper;
    const Progress progress([&](std::string_view, double) { return !stepper.isOverdue(); });
    const std::unique_ptr<Engine> engine =
        mission.engineMaker()({.past = past ? &*past : nullptr, .progress = progress});
    auto writer = std::make_unique<MissionWriter>(options.output, live.scenario, *live.ground);
    if (past) options.earlier->copyUntil(past->time_s, *writer);
    MissionKeeper keeper(std::move(writer), live.scenario, live.ground);
    console.note(fmt::format("Recording to {}. Ctrl-C ends the mission. {}", options.output,
                             options.start ? "After an alarm, Enter starts the robots again."
                                           : "Without --start, no robot is commanded."));

    try {
        drive(*engine, stepper, mission, *station, keeper, options.start, console);
    } catch (const std::exception&) {
        holdAndTell(*station, console);
        throw;
    }
    const std::size_t in_doubt = holdAndTell(*station, console);
    const std::filesystem::path file = keeper.flush();
    console.warn(keeper.takeNews());
    console.warn(engine->warnings());
    if (file.empty()) fail("{}: the end of the mission could not be written", options.output);
    Json result = describeMission(live.scenario.algorithm, engine->snapshot());
    for (const HelmView& view : station->views()) {
        result["skipped"].push_back(Json(view.skipped));
        result["holds"].push_back(haltText(view.halt));
    }
    result["file"] = file.string();
    result["failed"] = in_doubt;
    return result;
}

}  // namespace transect::cli
