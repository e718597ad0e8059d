#include "app/cli/map_flags.h"

namespace transect::cli {
namespace {

class MapCommand final : public Command {
public:
    MapCommand() : Command("map", "Map a survey, with its uncertainty.") {}

    void declare(Flags& flags) override {
        map_.declare(flags);
        flags.addSwitch("--drop-outliers", drop_outliers_,
                        "Leave out samples that their neighbours contradict.");
    }

    Json run(const Context& context) override {
        const Progress progress = context.console.progress();
        MapFlags::Input input = map_.read(context);
        Survey& survey = input.gathered.survey;
        within(map_.file(), [&] {
            if (drop_outliers_) {
                dropOutliers(survey, input.placed, input.model, progress);
                // What remains is fitted afresh, at its corrected positions.
                input.gathered.correction.reset();
            }
            fitGathered(input.placed, input.gathered, input.model, {}, map_.validates(), progress);
        });
        return map_.write(survey, input.placed, context);
    }

private:
    static void dropOutliers(Survey& survey, FittedSurvey& fitted, const ModelSpec& options,
                             const Progress& progress) {
        Warnings said_later;
        const PriorMixture priors = learnPriors(fitted.observations, options, said_later, progress);
        for (const std::size_t outlier : findOutliers(priors, fitted.observations, progress)) {
            fitted.observations[outlier].value = kNoValue;
            survey.skip("outlier");
        }
        std::erase_if(fitted.observations,
                      [](const Observation& observation) { return std::isnan(observation.value); });
    }

    MapFlags map_;
    bool drop_outliers_ = false;
};

}  // namespace

std::unique_ptr<Command> mapCommand() {
    return std::make_unique<MapCommand>();
}

}  // namespace transect::cli
