#include "app/cli/map_flags.h"
#include "core/io/any_file.h"
#include "core/workflow/position_match.h"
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
        const ModelSpec model = map_.modelSpec(context);
        const Survey survey = map_.readSurvey(context, {positions_});
        FittedSurvey fitted = map_.place(survey, context);
        std::vector<Point> better = positionsOf(fitted.observations);
        if (!positions_.empty()) {
            const ReadingOptions options{.crs = map_.reading().options(context).crs,
                                         .positions_only = true};
            const Survey improved = readSurvey(InputFile(positions_), options);
            requireSamples(improved, positions_);
            better = within(positions_, [&] {
                return matchPositions(survey, improved, fitted.frame, fitted.warnings);
            });
        }
        for (Point& p : better)
            p += offset_m_.empty() ? Point{} : Point{offset_m_[0], offset_m_[1]};

        const auto method = static_cast<CorrectionMethod>(
            std::ranges::find(correctionMethodNames(), method_) - correctionMethodNames().begin());
        Json result =
            describeCorrection(correctSurvey(fitted, better, model, {method, order_, tolerance_},
                                             map_.validates(), context.console.progress()));
        result.update(map_.write(survey, fitted, context));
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
