#include "app/cli/map_flags.h"
#include "core/workflow/survey_correction.h"

namespace transect::cli {
namespace {

class CorrectCommand final : public Command {
public:
    CorrectCommand() : Command("correct", "Map a survey with improved positions.") {}

    void declare(Flags& flags) override {
        map_.declare(flags);
        flags.add("--positions", "BETTER", positions_,
                  "The better positions, matched by time, or by row where there is no time.");
        flags.addNumbers("--offset-m", "EAST,NORTH", 2, offset_m_,
                         "Move every sample by this much.");
        flags.add("--method", "NAME", method_, "auto, taylor, update or refit.")
            .oneOf(correctionMethodNames());
        flags.add("--order", "N", order_,
                  "The order of the series. By default, the lowest that meets the tolerance.");
        flags.add("--tolerance", "V", tolerance_,
                  "The error that the series may leave. By default, 0.001 of the prior deviation.");
    }

    Json run(const Context& context) override {
        if (positions_.empty() && offset_m_.empty())
            throw UsageError("give --positions BETTER, or --offset-m EAST,NORTH");
        Step step{.kind = "positions", .settings = {{"method", method_}}};
        if (!positions_.empty()) step.file = InputFile(positions_).path().string();
        if (!offset_m_.empty()) {
            step.settings["east_m"] = offset_m_[0];
            step.settings["north_m"] = offset_m_[1];
        }
        SurveyFlags::Input input = map_.read(context, step);
        const std::optional<CorrectedModel> correction = fitGathered(
            input.fitted, input.gathered, input.model, {.order = order_, .tolerance = tolerance_},
            map_.survey().validates(), context.console.progress());
        Json result = describeCorrection(correction.value());
        result.update(map_.write(input, context));
        return result;
    }

private:
    MapFlags map_;
    std::string positions_;
    std::vector<double> offset_m_;
    std::string method_ = "auto";
    std::optional<int> order_;
    std::optional<double> tolerance_;
};

}  // namespace

std::unique_ptr<Command> correctCommand() {
    return std::make_unique<CorrectCommand>();
}

}  // namespace transect::cli
