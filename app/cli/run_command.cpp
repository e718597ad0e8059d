#include <fmt/chrono.h>

#include "app/cli/command.h"
#include "app/cli/live_run.h"
#include "core/base/text.h"
#include "core/io/any_file.h"
#include "core/io/output_file.h"
#include "core/io/project/mission_writer.h"
#include "core/workflow/examples.h"
#include "core/workflow/simulation.h"

namespace transect::cli {
namespace {

class RunCommand final : public Command {
public:
    RunCommand() : Command("run", "Run a mission.") {}

    void declare(Flags& flags) override {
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
        flags.add("--link", "URL", links_,
                  "A real robot; once for each. With a mission file as the scenario, that mission "
                  "goes on.");
        flags.addSwitch("--start", start_, "Let the real robots move.");
        flags.add("-o,--output", "X.transect", outputs_,
                  "Write the mission file as the mission runs.");
    }

    Json run(const Context& context) override {
        if (file_.empty() == example_.empty())
            throw UsageError("give a scenario, a raster or --example NAME, and only one of them");
        if (start_ && links_.empty())
            throw UsageError("--start is for real robots, and needs --link");
        for (const std::string& output : outputs_) checkOutput(output, {".transect"});
        const Project project = load(context);
        context.console.warn(project.warnings);

        if (!links_.empty()) return runLinked(project, context);

        FileList inputs = inputsOf(project.scenario);
        inputs.emplace_back(file_);
        context.clearToWrite(outputs_, inputs);
        const std::unique_ptr<Engine> engine = simulateToEnd(
            project, outputs_.empty() ? "" : outputs_.front(), context.console.progress());
        for (const std::string& output : outputs_) copyMission(outputs_.front(), output);
        context.console.warn(engine->warnings());

        Json result{{"algorithm", project.scenario.algorithm},
                    {"robots", project.world->setup.robots()}};
        result.update(summarise(engine->snapshot()));
        return result;
    }

private:
    Json runLinked(const Project& project, const Context& context) const {
        const std::string output = outputs_.empty()
                                       ? fmt::format("mission-{:%Y%m%d-%H%M%S}.transect",
                                                     fmt::localtime(std::time(nullptr)))
                                       : outputs_.front();
        std::optional<Replay> earlier;
        if (!file_.empty() && kindOf(InputFile(file_)) == FileKind::Mission)
            earlier.emplace(InputFile(file_));
        // A mission that goes on takes its past along, and so may have its old name.
        context.clearToWrite(outputs_.empty() ? std::vector{output} : outputs_, {});
        Json result =
            runLive(project, {links_, robots_, start_, output, earlier ? &*earlier : nullptr},
                    context.console);
        for (const std::string& copy : outputs_) {
            if (copy != output) copyMission(result["file"].get<std::string>(), copy);
        }
        return result;
    }

    Project load(const Context& context) const {
        return within(file_.empty() ? example_ : file_, [&] {
            std::optional<Project> earlier;
            if (!file_.empty() && kindOf(InputFile(file_)) == FileKind::Mission)
                earlier = openProject(InputFile(file_));
            Scenario scenario = earlier         ? earlier->scenario
                                : file_.empty() ? exampleScenario(example_)
                                                : scenarioFrom(InputFile(file_));
            if (!variable_.empty() && scenario.field) scenario.field->variable = variable_;
            if (!crs_.empty()) scenario.crs = crs_;
            if (!algorithm_.empty()) chooseAlgorithm(scenario, algorithm_);
            if (robots_) scenario.settings["fleet.robots"] = real(*robots_);
            if (budget_m_) scenario.settings["fleet.budget_m"] = *budget_m_;
            if (!current_.empty())
                scenario.current_file = std::filesystem::absolute(current_).string();
            if (context.seed) scenario.settings["mission.seed"] = real(*context.seed);
            Warnings warnings;
            for (const std::string& setting : settings_) applySetting(scenario, setting, warnings);
            context.console.warn(warnings);
            return loadProject(std::move(scenario), earlier ? &*earlier : nullptr);
        });
    }

    std::string file_;
    std::string example_;
    std::string algorithm_;
    std::optional<int> robots_;
    std::optional<double> budget_m_;
    std::vector<std::string> settings_;
    std::string variable_;
    std::string crs_;
    std::string current_;
    std::vector<std::string> links_;
    bool start_ = false;
    std::vector<std::string> outputs_;
};

}  // namespace

std::unique_ptr<Command> runCommand() {
    return std::make_unique<RunCommand>();
}

}  // namespace transect::cli
