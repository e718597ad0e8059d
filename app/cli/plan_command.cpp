#include "app/cli/command.h"
#include "app/jobs/plan_flags.h"

namespace transect::cli {
namespace {

class PlanCommand final : public Command {
public:
    PlanCommand()
        : Command("plan",
                  "Plan tours that meet a bound on the variance, or the best lines for a time.") {}

    void declare(Flags& flags) override {
        plan_.declare(flags);
        flags.add("-o,--output", "FILE", outputs_, "CSV, GeoJSON, KML, GPX, .plan or .waypoints.")
            .required();
    }

    Json run(const Context& context) override {
        const MadePlan made = plan_.make(outputs_, {}, context);
        Json result = describePlan(made.plan, made.request);
        for (const std::string& output : outputs_) made.write(output, result, context);
        if (made.plan.certified)
            context.console.note(
                made.request.posterior
                    ? "The bound is checked on a grid, under the model of the earlier samples' map."
                    : "The bound is proved for the whole area, under the stated model.");
        return result;
    }

private:
    PlanFlags plan_;
    std::vector<std::string> outputs_;
};

}  // namespace

std::unique_ptr<Command> planCommand() {
    return std::make_unique<PlanCommand>();
}

}  // namespace transect::cli
