#include "app/cli/command.h"
#include "app/cli/headless.h"
#include "app/link/practice/practice_boat.h"
#include "core/base/limits.h"
#include "core/base/stopwatch.h"
#include "core/workflow/examples.h"

namespace transect::cli {
namespace {

class PracticeCommand final : public Command {
public:
    PracticeCommand() : Command("practice", "Float a simulated boat, to rehearse with.") {}

    void declare(Flags& flags) override {
        flags.add("scenario", "SCENARIO|RASTER", file_, "The field that it measures.");
        flags.add("--example", "NAME", example_, "A built-in example instead.");
        flags.add("--protocol", "NAME", protocol_, "mavlink, nmea or ros.")
            .oneOf(PracticeBoat::protocols());
        flags.add("--robot", "N", robot_, "Float at the start of this robot, and not the first.");
        flags.addSwitch("--poor-link", poor_link_, "Its link loses, delays and reorders messages.");
        flags.add("--seconds", "N", seconds_, "Stop after this long, instead of at Ctrl-C.");
    }

    Json run(const Context& context) override {
        if (file_.empty() == example_.empty())
            throw UsageError("give a scenario, a raster or --example NAME, and only one of them");
        const int robot = robot_.value_or(1);
        if (robot < 1 || robot > limits::kRobots)
            throw UsageError(fmt::format("--robot must be from 1 to {}", limits::kRobots));
        const Headless application;
        PracticeBoat boat(
            file_.empty() ? loadProject(exampleScenario(example_)) : openProject(InputFile(file_)),
            protocol_, robot - 1);
        BoatFaults faults;
        faults.setPoorLink(poor_link_);
        boat.setFaults(faults);
        context.console.note(fmt::format("Connect with --link '{}'", boat.address()));
        for (const Stopwatch clock;
             clock.seconds() < seconds_.value_or(kInfinity) && !Console::interrupted();)
            QThread::msleep(50);
        return {{"link", boat.address()},
                {"readings", boat.state().readings},
                {"targets", boat.state().targets.size()}};
    }

private:
    std::string file_;
    std::string example_;
    std::string protocol_ = "mavlink";
    std::optional<int> robot_;
    bool poor_link_ = false;
    std::optional<double> seconds_;
};

}  // namespace

std::unique_ptr<Command> practiceCommand() {
    return std::make_unique<PracticeCommand>();
}

}  // namespace transect::cli
