#pragma once

#include "core/base/progress.h"
#include "core/mission/snapshot.h"
#include "core/workflow/project.h"

namespace transect {

struct ComparedRun {
    std::string name;
    Snapshot end;
    /// At each update of its map.
    std::vector<Snapshot> moments;

    /// The last of them by that time, or else the first.
    const Snapshot& at(double time_s) const;
};

/// Runs each algorithm on the project's scenario and seed, and last a lawnmower that is sized to
/// the same budget, or without one to the furthest that any of them drove.
std::vector<ComparedRun> compareAlgorithms(const Project& project,
                                           const std::vector<std::string>& names,
                                           const Progress& progress = {});

}  // namespace transect
