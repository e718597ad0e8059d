#pragma once

#include "core/io/json_reader.h"
#include "core/mission/engine.h"
#include "core/workflow/project.h"

namespace transect {

/// Under an imperfect radio, it has a copy of the project's algorithm for each robot.
std::unique_ptr<Algorithm> createAlgorithm(const Project& project);
/// The same for one that need not be registered.
std::unique_ptr<Algorithm> createAlgorithm(const Project& project, const AlgorithmInfo& info);

/// An engine with the project's algorithm and a simulated fleet.
std::unique_ptr<Engine> simulate(const Project& project, const EngineOptions& options = {});
/// The same with another algorithm, which was made for the project's setup.
std::unique_ptr<Engine> simulate(const Project& project, std::unique_ptr<Algorithm> algorithm,
                                 const EngineOptions& options);

/// Steps to the end, reporting progress, and shows each step to `observe`.
void runToEnd(Engine& engine, const Progress& progress = {},
              const std::function<void(const Snapshot&)>& observe = {});

/// The same, and writes the mission file as it goes unless `output` is empty.
void recordToEnd(Engine& engine, const Project& project, const std::filesystem::path& output,
                 const Progress& progress);

/// Runs and records a whole simulation.
std::unique_ptr<Engine> simulateToEnd(const Project& project, const std::filesystem::path& output,
                                      const Progress& progress = {});

/// The multiple of real time at which a mission of this setup plays for about a minute.
double defaultSpeed(const Setup& setup);

/// A mission's final figures, under the keys that `transect-cli run --json` prints.
Json summarise(const Snapshot& snapshot);

}  // namespace transect
