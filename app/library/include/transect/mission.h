#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace transect::api {

/// The arguments of `transect-cli run`.
struct MissionOptions {
    /// Exactly one of these two.
    std::string example;
    std::filesystem::path scenario;
    /// By default, the scenario's.
    std::string algorithm;
    /// As --set takes them: {"robots", "2"}, {"budget_m", "1500"}, {"seed", "7"}.
    std::map<std::string, std::string> settings;
    /// A mission file to write, which the window replays even without the algorithm.
    std::filesystem::path output;
};

struct MissionResult {
    /// The numbers of `transect-cli run --json`, such as "rmse" and "distance_m".
    std::map<std::string, double> figures;
    std::string stop_reason;
    std::vector<std::string> warnings;
};

/// With simulated robots.
MissionResult runMission(const MissionOptions& options);

struct StudyResult {
    std::size_t runs = 0;
    std::size_t failed = 0;
    std::vector<std::string> warnings;
};

/// As `transect-cli sweep`, but without the figures, which the window shows from the folder.
StudyResult runStudy(const std::filesystem::path& study, const std::filesystem::path& folder);

}  // namespace transect::api
