#pragma once

#include "core/base/text.h"
#include "core/io/project/scenario_file.h"
#include "core/workflow/simulation.h"
#include "tests/support.h"

namespace transect::testing {

/// `settings` are as --set takes them, with spaces between.
inline Project projectOf(Scenario scenario, const std::string& algorithm,
                         std::string_view settings = {}) {
    Warnings warnings;
    chooseAlgorithm(scenario, algorithm);
    for (const std::string_view setting : split(settings, ' ')) {
        if (!setting.empty()) applySetting(scenario, setting, warnings);
    }
    return loadProject(std::move(scenario));
}

inline std::unique_ptr<Engine> ranToEnd(const Project& project, const Snapshot* past = nullptr) {
    std::unique_ptr<Engine> engine = simulate(project, {.map_updates = 0, .past = past});
    runToEnd(*engine);
    return engine;
}

inline Path pathOf(const RobotLog& robot) {
    Path path;
    for (const Pose& pose : robot.track) path.push_back(pose.position);
    return path;
}

}  // namespace transect::testing
