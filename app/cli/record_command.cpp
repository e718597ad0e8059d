#include "app/cli/command.h"
#include "app/cli/headless.h"
#include "app/link/recorder.h"
#include "core/base/text.h"
#include "core/io/output_file.h"

namespace transect::cli {
namespace {

class RecordCommand final : public Command {
public:
    RecordCommand() : Command("record", "Log a vehicle or a sensor, and command nothing.") {}

    void declare(Flags& flags) override {
        flags.add("--link", "URL", link_, "Such as nmea:serial:///dev/ttyUSB0?baud=4800.")
            .required();
        flags.add("--value", "NAME", value_,
                  "The channel or topic to record; depth unless the link names one.");
        flags.add("--seconds", "N", seconds_, "Stop after this long, instead of at Ctrl-C.");
        flags.add("-o,--output", "X.transect", outputs_, "The mission file.").required();
    }

    Json run(const Context& context) override {
        for (const std::string& output : outputs_) checkOutput(output, {".transect"});
        if (seconds_.value_or(1) <= 0) fail("--seconds must be above 0");
        LinkAddress address = LinkAddress::parse(link_);
        address.listen_only = true;
        if (!value_.empty()) address.options["value"] = value_;
        Console::outliveTerminal();
        const Headless application;
        Station station;
        context.console.warn(station.plugins().problems);
        station.connect(address);
        context.clearToWrite(outputs_, {});
        Recorder recorder(station, outputs_.front());
        for (const Stopwatch clock;
             clock.seconds() < seconds_.value_or(kInfinity) && !Console::interrupted();
             QThread::msleep(50)) {
            recorder.update();
            context.console.notes(station.takeNews());
            context.console.warn(recorder.takeNews());
        }
        const std::filesystem::path file = recorder.finish();
        const Survey& survey = recorder.survey();
        if (survey.track.empty()) fail("{}: no position was heard, so nothing was written", link_);
        context.console.tell(survey.findings);
        for (const std::string& copy : std::span(outputs_).subspan(1)) copyMission(file, copy);
        if (survey.samples.empty())
            context.console.warn(
                {fmt::format("There are no samples of {}. The channels heard are: {}.",
                             inQuotes(survey.quantity.name), joined(survey.channels))});
        return {{"positions", survey.track.size()},
                {"samples", survey.samples.size()},
                {"skipped", Json(survey.skipped)},
                {"file", file.string()}};
    }

private:
    std::string link_;
    std::string value_;
    std::optional<double> seconds_;
    std::vector<std::string> outputs_;
};

}  // namespace

std::unique_ptr<Command> recordCommand() {
    return std::make_unique<RecordCommand>();
}

}  // namespace transect::cli
