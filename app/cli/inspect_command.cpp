#include "app/cli/command.h"
#include "app/jobs/reading_flags.h"
#include "core/workflow/inspect.h"

namespace transect::cli {
namespace {

class InspectCommand final : public Command {
public:
    InspectCommand() : Command("inspect", "Say what a file holds.") {}

    void declare(Flags& flags) override {
        flags
            .add("file", "FILE", files_,
                 "A table, log, outline, raster, project or mission. Several files, or a folder, "
                 "are one survey.")
            .required();
        reading_.declare(flags);
    }

    Json run(const Context& context) override {
        Findings findings;
        Json result = inspectFiles(files_, reading_.options(context), findings, reading_.steps());
        context.console.tell(findings);
        return result;
    }

private:
    std::vector<std::string> files_;
    ReadingFlags reading_;
};

}  // namespace

std::unique_ptr<Command> inspectCommand() {
    return std::make_unique<InspectCommand>();
}

}  // namespace transect::cli
