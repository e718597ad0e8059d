#include "app/jobs/mission_flags.h"

#include "core/io/any_file.h"
#include "core/io/output_file.h"
#include "core/io/project/mission_writer.h"
#include "core/io/project/scenario_file.h"
#include "core/workflow/examples.h"

namespace transect {

void MissionFlags::declare(Flags& flags) {
    flags.add("scenario", "SCENARIO|RASTER", file_,
              "A scenario file, or a raster to take as the true field.");
    flags.add("--example", "NAME", example_, "A built-in example instead.");
    flags.add("--algorithm", "NAME", algorithm_, "The algorithm, in place of the scenario's.");
    flags.add("--robots", "N", robots_, "The size of the team.");
    flags.add("--budget-m", "M", budget_m_, "How far each robot may travel.");
    flags.add("--current", "FILE.nc", current_,
              "The water's velocity, from a ROMS or other NetCDF file.");
    flags.add("--set", "KEY=VALUE", settings_,
              "A parameter of the algorithm, or of the scenario, such as fleet.speed_mps.");
    flags.add("--value", "NAME", variable_, "The raster's variable or band.");
    flags.add("--crs", "EPSG:N", crs_, "The coordinate system of a file that names none.");
    flags.add("-o,--output", "X.transect", outputs_, "Write the mission file as the mission runs.");
}

bool MissionFlags::isOfMission() const {
    return !file_.empty() && kindOf(InputFile(file_)) == FileKind::Mission;
}

Project MissionFlags::load(const JobContext& context) const {
    if (std::ranges::count(std::array{file_.empty(), text_.empty(), example_.empty()}, false) != 1)
        throw UsageError("give a scenario, a raster or --example NAME, and only one of them");
    for (const std::string& output : outputs_) checkOutput(output, {".transect"});
    const std::string name = text_.empty() ? file_ + example_ : "the scenario";
    Project project = within(name, [&] { return readProject(context); });
    context.reporter.tell(project.findings);
    return project;
}

Project MissionFlags::readProject(const JobContext& context) const {
    std::optional<Project> earlier;
    if (isOfMission()) earlier = openProject(InputFile(file_));
    Scenario scenario = earlier          ? earlier->scenario
                        : !text_.empty() ? parseScenario(text_)
                        : file_.empty()  ? exampleScenario(example_)
                                         : scenarioFrom(InputFile(file_));
    if (!variable_.empty() && scenario.field) scenario.field->variable = variable_;
    if (!crs_.empty()) scenario.crs = crs_;
    if (!algorithm_.empty()) chooseAlgorithm(scenario, algorithm_);
    if (robots_) scenario.settings["fleet.robots"] = real(*robots_);
    if (budget_m_) scenario.settings["fleet.budget_m"] = *budget_m_;
    if (!current_.empty()) scenario.current_file = std::filesystem::absolute(current_).string();
    if (context.seed) scenario.settings["mission.seed"] = real(*context.seed);
    Warnings warnings;
    for (const std::string& setting : settings_) applySetting(scenario, setting, warnings);
    context.reporter.warn(warnings);
    return loadProject(std::move(scenario), earlier ? &*earlier : nullptr);
}

void MissionFlags::clearToWrite(const Project& project, const JobContext& context) const {
    FileList inputs = inputsOf(project.scenario);
    inputs.emplace_back(file_);
    context.clearToWrite(outputs_, inputs);
}

Snapshot MissionFlags::simulate(const Project& project, const JobContext& context) const {
    clearToWrite(project, context);
    const std::unique_ptr<Engine> engine = simulateToEnd(
        project, outputs_.empty() ? "" : outputs_.front(), context.reporter.progress());
    for (const std::string& output : outputs_) copyMission(outputs_.front(), output);
    context.reporter.warn(engine->warnings());
    return engine->snapshot();
}

Json describeMission(const std::string& algorithm, const Snapshot& end) {
    Json result{{"algorithm", algorithm}, {"robots", end.robots.size()}};
    result.update(summarise(end));
    return result;
}

}  // namespace transect
