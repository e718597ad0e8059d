#pragma once

#include <filesystem>
#include <vector>

namespace transect {

struct SlurmJobs {
    /// The command that runs the whole study, to which each job adds its own flags.
    std::vector<std::string> command;
    int tasks = 1;
    int cores_each = 1;
};

/// Writes a job array, a job that merges its results, and a script that submits both, whose path
/// is returned. Nothing is submitted.
std::filesystem::path writeSlurmJobs(const SlurmJobs& jobs, const std::filesystem::path& folder);

}  // namespace transect
