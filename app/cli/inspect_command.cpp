#include "app/cli/shared_flags.h"
#include "core/workflow/inspect.h"

namespace transect::cli {
namespace {

class InspectCommand final : public Command {
public:
    InspectCommand() : Command("inspect", "Say what a file holds.") {}

    void declare(Flags& flags) override {
        flags.add("file", "FILE", file_, "A table, log, outline, raster, project or mission.")
            .required();
        reading_.declare(flags);
    }

    Json run(const Context& context) override {
        Warnings warnings;
        Json result =
            inspectFile(InputFile(file_), reading_.options(context), warnings, reading_.steps());
        context.console.warn(warnings);
        return result;
    }

private:
    std::string file_;
    ReadingFlags reading_;
};

}  // namespace

std::unique_ptr<Command> inspectCommand() {
    return std::make_unique<InspectCommand>();
}

}  // namespace transect::cli
