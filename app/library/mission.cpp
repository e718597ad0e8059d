#include "transect/mission.h"

#include "core/io/output_file.h"
#include "core/study/sweep.h"
#include "core/workflow/examples.h"
#include "core/workflow/outputs.h"
#include "core/workflow/simulation.h"

namespace transect::api {

MissionResult runMission(const MissionOptions& options) {
    if (options.example.empty() == options.scenario.empty())
        fail("give an example or a scenario, and only one of them");
    if (!options.output.empty()) checkOutput(options.output, {".transect"});
    Scenario scenario = options.example.empty() ? scenarioFrom(InputFile(options.scenario))
                                                : exampleScenario(options.example);
    if (!options.algorithm.empty()) chooseAlgorithm(scenario, options.algorithm);
    MissionResult result;
    for (const auto& [key, value] : options.settings)
        applySetting(scenario, key, value, result.warnings);
    const Project project = loadProject(std::move(scenario));
    if (!options.output.empty()) {
        const Warnings copies = clearToWrite(options.output, {options.scenario});
        result.warnings.insert(result.warnings.end(), copies.begin(), copies.end());
    }
    const std::unique_ptr<Engine> engine = simulateToEnd(project, options.output);

    for (const Warnings& more : {project.warnings, engine->warnings()})
        result.warnings.insert(result.warnings.end(), more.begin(), more.end());
    result.stop_reason = engine->snapshot().stop_reason;
    const Json summary = summarise(engine->snapshot());
    for (const auto& item : summary.items()) {
        if (item.value().is_number()) result.figures[item.key()] = item.value().get<double>();
    }
    return result;
}

StudyResult runStudy(const std::filesystem::path& study, const std::filesystem::path& folder) {
    Warnings warnings;
    const StudyFolder made = StudyFolder::create(readStudy(InputFile(study)), folder, warnings);
    const SweepTally tally = sweep(made);
    warnings.insert(warnings.end(), tally.warnings.begin(), tally.warnings.end());
    return {tally.runs, tally.failed, warnings};
}

}  // namespace transect::api
