#include "core/workflow/simulation.h"

#include "core/algorithms/registry.h"
#include "core/io/project/mission_writer.h"
#include "core/mission/radio_team.h"
#include "core/mission/simulated_fleet.h"
#include "core/workflow/idle_settings.h"

namespace transect {

std::unique_ptr<Algorithm> createAlgorithm(const Project& project) {
    const AlgorithmInfo& info = algorithmNamed(project.scenario.algorithm);
    return createAlgorithm(project, info);
}

std::unique_ptr<Algorithm> createAlgorithm(const Project& project, const AlgorithmInfo& info) {
    const Setup& setup = project.world->setup;
    return within(info.name, [&] {
        const Arguments arguments(info.parameters, project.scenario.parameters);
        const auto make = [&] { return info.create(setup, arguments); };
        const bool is_one_mind = setup.robots() == 1 || setup.radio.isPerfect() ||
                                 info.radio_use == RadioUse::OwnMessages;
        return is_one_mind ? make() : radioTeam(setup, make);
    });
}

std::unique_ptr<Engine> simulate(const Project& project, const EngineOptions& options) {
    return simulate(project, createAlgorithm(project), options);
}

std::unique_ptr<Engine> simulate(const Project& project, std::unique_ptr<Algorithm> algorithm,
                                 const EngineOptions& options) {
    EngineOptions warned = options;
    warned.warnings = idleSettings(project);
    return std::make_unique<Engine>(project.world, std::move(algorithm),
                                    std::make_unique<SimulatedFleet>(project.world, options.past),
                                    warned);
}

void runToEnd(Engine& engine, const Progress& progress,
              const std::function<void(const Snapshot&)>& observe) {
    while (!engine.finished()) {
        progress.report("Running the mission", engine.completion());
        engine.step();
        if (observe) observe(engine.snapshot());
    }
}

std::unique_ptr<Engine> simulateToEnd(const Project& project, const std::filesystem::path& output,
                                      const Progress& progress) {
    // Without a file, nobody will see the maps on the way.
    std::unique_ptr<Engine> engine = simulate(
        project,
        {.map_updates = output.empty() ? 0 : EngineOptions().map_updates, .progress = progress});
    recordToEnd(*engine, project, output, progress);
    return engine;
}

void recordToEnd(Engine& engine, const Project& project, const std::filesystem::path& output,
                 const Progress& progress) {
    std::optional<MissionWriter> writer;
    const auto record = [&](const Snapshot& snapshot) {
        // Only now, so that a plan that is refused leaves an existing file alone.
        if (!writer && !output.empty()) writer.emplace(output, project.scenario, *project.ground);
        if (writer) writer->record(snapshot);
    };
    try {
        runToEnd(engine, progress, record);
    } catch (...) {
        if (writer && engine.finished()) writer->record(engine.snapshot());
        throw;
    }
}

double defaultSpeed(const Setup& setup) {
    return std::max(1.0, roundStepBelow(setup.plannedTimeS() / 35));
}

Json summarise(const Snapshot& snapshot) {
    const auto first = std::ranges::find_if(
        snapshot.metrics, [](const Metrics& metrics) { return metrics.samples > 0; });
    const Metrics last = snapshot.metrics.empty() ? Metrics() : snapshot.metrics.back();
    Json summary{{"initial_rmse", first == snapshot.metrics.end() ? kNoValue : first->own_rmse},
                 {"rmse", last.rmse},
                 {"own_rmse", last.own_rmse},
                 {"mean_variance", last.mean_variance},
                 {"max_variance", last.max_variance},
                 {"samples", snapshot.samples.size()},
                 {"distance_m", last.distance_m},
                 {"time_s", snapshot.time_s},
                 {"compute_s", last.compute_s},
                 {"stop_reason", wordOf(snapshot.stop_reason)}};
    for (const Readout& readout : last.readouts) summary.emplace(readout.key, readout.value);
    return summary;
}

}  // namespace transect
