#include "app/cli/command.h"
#include "core/io/output_file.h"
#include "core/workflow/mission_export.h"
#include "core/workflow/replay.h"

namespace transect::cli {
namespace {

class ExportCommand final : public Command {
public:
    ExportCommand() : Command("export", "Write a mission's data out.") {}

    void declare(Flags& flags) override {
        flags.add("mission", "X.transect", file_, "The mission file.").required();
        flags
            .add("--what", "KIND", what_,
                 "samples, channels (the others that real robots read), tracks, metrics or truth; "
                 "map or map-variance, of the best map of the "
                 "samples; mean or variance, of the algorithm's own map.")
            .required()
            .oneOf(exportKinds());
        flags.add("--time-s", "T", time_s_, "As it stood at this time, instead of at the end.");
        flags.add("-o,--output", "FILE", outputs_, "CSV, or for a map GeoTIFF.").required();
    }

    Json run(const Context& context) override {
        for (const std::string& output : outputs_) checkOutput(output, exportExtensions(what_));
        const Replay replay((InputFile(file_)));
        const Snapshot snapshot = replay.at(replay.checkedTime(time_s_));
        context.console.tell(replay.findings());
        context.clearToWrite(outputs_, {file_});
        std::size_t rows = 0;
        for (const std::string& output : outputs_)
            rows = exportMission(replay.project(), snapshot, what_, output);
        return {{"rows", rows}};
    }

private:
    std::string file_;
    std::string what_;
    std::optional<double> time_s_;
    std::vector<std::string> outputs_;
};

}  // namespace

std::unique_ptr<Command> exportCommand() {
    return std::make_unique<ExportCommand>();
}

}  // namespace transect::cli
