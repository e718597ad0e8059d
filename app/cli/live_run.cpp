#include "app/cli/live_run.h"

#include <nlohmann/json.hpp>
#include <poll.h>
#include <unistd.h>

#include "app/cli/headless.h"
#include "app/link/live_mission.h"
#include "core/workflow/simulation.h"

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

}  // namespace

Json runLive(const Project& project, const LiveOptions& options, Console& console) {
    const int linked = static_cast<int>(options.links.size());
    if (options.robots.value_or(linked) < linked)
        throw UsageError("--robots is fewer than the links");
    const Headless application;
    const auto station = std::make_shared<Station>();
    console.warn(station->plugins().problems);
    for (const std::string& link : options.links) station->connect(LinkAddress::parse(link));
    awaitPositions(*station, console);
    const Project live = liveProject(project, *station, options.robots.value_or(linked) - linked);
    const std::optional<Snapshot> past =
        options.earlier ? std::optional(options.earlier->end()) : std::nullopt;
    LiveMission mission(station, live, past ? &*past : nullptr);
    const std::unique_ptr<Engine> engine = mission.engineMaker()({.past = past ? &*past : nullptr});
    MissionWriter writer(options.output, live.scenario, *live.ground);
    if (past) options.earlier->copyUntil(past->time_s, writer);
    console.note(fmt::format("Recording to {}. Ctrl-C ends the mission. {}", options.output,
                             options.start ? "After an alarm, Enter starts the robots again."
                                           : "Without --start, no robot is commanded."));

    for (bool first = true; !engine->finished(); first = false) {
        try {
            if (options.start && (first || enterWasPressed())) station->startAll();
        } catch (const Error& error) {
            console.note(error.what());
        }
        if (Console::interrupted()) mission.finish();
        engine->step();
        writer.record(engine->snapshot());
        console.notes(station->takeNews());
    }
    console.warn(engine->warnings());
    Json result{{"algorithm", live.scenario.algorithm}, {"robots", live.world->setup.robots()}};
    result.update(summarise(engine->snapshot()));
    for (const HelmView& view : station->views()) result["skipped"].push_back(Json(view.skipped));
    return result;
}

}  // namespace transect::cli
