#include <fmt/chrono.h>

#include "app/cli/command.h"
#include "app/cli/live_run.h"
#include "app/cli/typed_orders.h"
#include "app/jobs/mission_flags.h"
#include "core/io/project/mission_writer.h"

namespace transect::cli {
namespace {

class RunCommand final : public Command {
public:
    RunCommand() : Command("run", "Run a mission.") {}

    void declare(Flags& flags) override {
        mission_.declare(flags);
        flags.add("--link", "URL", links_,
                  "A real robot; once for each. With a mission file as the scenario, that mission "
                  "goes on.");
        flags.addSwitch("--start", start_, "Let the real robots move.");
        flags.add("--fresh-battery", "N|all", fresh_batteries_,
                  "In a mission that goes on, robot N has its whole budget again.");
        flags.addSwitch(
            "--return", return_,
            "Bring a mission's real robots home, round the shoals that it found, and end it.");
        flags
            .add("--at-end", "WHAT", at_end_,
                 "When real robots' mission ends: stay linked (the default at a terminal), return "
                 "home, or leave them to their own failsafe.")
            .oneOf({"stay", "return", "leave"});
    }

    Json run(const Context& context) override {
        if (start_ && links_.empty())
            throw UsageError("--start is for real robots, and needs --link");
        if ((return_ || !fresh_batteries_.empty()) && (links_.empty() || !mission_.isOfMission()))
            throw UsageError(
                "--return and --fresh-battery need --link, and as the scenario the file of the "
                "mission that goes on");
        if (!at_end_.empty() && !start_ && !return_)
            throw UsageError(
                "--at-end is for robots that are driven, and needs --start or --return");
        if (return_ && start_) throw UsageError("give --start or --return, and not both");
        const Project project = mission_.load(context);
        if (!links_.empty()) return runLinked(project, context);
        return describeMission(project.scenario.algorithm, mission_.simulate(project, context));
    }

private:
    std::vector<int> freshRobots() const {
        std::vector<int> robots;
        for (const std::string& word : fresh_batteries_) {
            const std::vector<int> named = robotsNamed(word, static_cast<int>(links_.size()));
            if (named.empty())
                throw UsageError(fmt::format(
                    "--fresh-battery is \"{}\", but must be all, or a number from 1 to {}", word,
                    links_.size()));
            robots.insert(robots.end(), named.begin(), named.end());
        }
        return robots;
    }

    AtEnd atEnd() const {
        if (at_end_ == "return") return AtEnd::Return;
        const bool stays = at_end_.empty() ? hasPersonAtTerminal() : at_end_ == "stay";
        return stays ? AtEnd::Stay : AtEnd::Leave;
    }

    Json runLinked(const Project& project, const Context& context) const {
        const std::vector<std::string>& outputs = mission_.outputs();
        const std::string output = outputs.empty()
                                       ? fmt::format("mission-{:%Y%m%d-%H%M%S}.transect",
                                                     fmt::localtime(std::time(nullptr)))
                                       : outputs.front();
        std::optional<Replay> earlier;
        if (mission_.isOfMission()) earlier.emplace(InputFile(mission_.file()));
        // A mission that goes on takes its past along, and so may have its old name.
        context.clearToWrite(outputs.empty() ? std::vector{output} : outputs, {});
        Json result = runLive(project,
                              {links_, mission_.robots(), start_, output,
                               earlier ? &*earlier : nullptr, freshRobots(), return_, atEnd()},
                              context.console);
        for (const std::string& copy : outputs) {
            if (copy != output) copyMission(result["file"].get<std::string>(), copy);
        }
        return result;
    }

    MissionFlags mission_;
    std::vector<std::string> links_;
    bool start_ = false;
    std::vector<std::string> fresh_batteries_;
    bool return_ = false;
    std::string at_end_;
};

}  // namespace

std::unique_ptr<Command> runCommand() {
    return std::make_unique<RunCommand>();
}

}  // namespace transect::cli
