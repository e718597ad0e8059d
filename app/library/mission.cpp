#include "transect/mission.h"

#include "core/base/error.h"
#include "core/base/json.h"
#include "transect/run.h"

namespace transect::api {

MissionResult runMission(const MissionOptions& options) {
    if (options.example.empty() == options.scenario.empty())
        fail("give an example or a scenario, and only one of them");
    Options all{{"example", options.example},
                {"scenario", options.scenario},
                {"algorithm", options.algorithm}};
    for (const auto& [key, value] : options.settings) all.emplace("set", key + "=" + value);
    if (!options.output.empty()) all.emplace("output", options.output);
    const Report report = simulateMission(all).survey.report;
    return {report.figures, parseJson(report.json).at("stop_reason"), report.warnings};
}

StudyResult runStudy(const std::filesystem::path& study, const std::filesystem::path& folder) {
    const Report report = sweepStudy(study, folder);
    const auto countOf = [&](const char* key) {
        return static_cast<std::size_t>(report.figures.at(key));
    };
    return {countOf("runs"), countOf("failed"), report.warnings};
}

}  // namespace transect::api
