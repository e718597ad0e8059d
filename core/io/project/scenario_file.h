#pragma once

#include "core/io/input_file.h"
#include "core/mission/scenario.h"

namespace transect {

/// Format 2 adds the fieldwork. A scenario without any is still written as format 1.
constexpr int kScenarioFormat = 3;

/// Where the window keeps what it has learned of a project's surveys.
std::filesystem::path keptModelOf(std::filesystem::path project);

/// Checks everything that can be checked without opening other files or knowing the algorithms.
Scenario parseScenario(std::string_view json);
/// The list of fleet.members alone.
std::vector<Settings> parseMembers(std::string_view json);
Scenario readScenario(const InputFile& file);

std::string scenarioText(const Scenario& scenario);
/// Each of the scenario's file names that is set.
std::vector<std::string*> filesNamedIn(Scenario& scenario);

/// File names are rewritten to start from the new file's folder.
void writeScenario(Scenario scenario, const std::filesystem::path& path);

}  // namespace transect
