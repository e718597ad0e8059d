#include "app/cli/output_flags.h"
#include "app/jobs/change_job.h"

namespace transect::cli {
namespace {

class ChangeCommand final : public Command {
public:
    ChangeCommand()
        : Command("change", "Map what changed between two surveys, given as BEFORE and AFTER.") {}

    void declare(Flags& flags) override {
        survey_.declare(flags);
        output_.declare(flags);
    }

    Json run(const Context& context) override {
        output_.checkForChange();
        const SurveyFlags::Input change =
            readChange(survey_, output_.asked(), output_.grid().choices({}).reach_m, context,
                       [this](const FileList& inputs) { output_.check(inputs); });
        Json result = describeCompared(change);
        output_.write(change, context, result);
        return result;
    }

private:
    SurveyFlags survey_;
    OutputFlags output_{false};
};

}  // namespace

std::unique_ptr<Command> changeCommand() {
    return std::make_unique<ChangeCommand>();
}

}  // namespace transect::cli
