#include "app/cli/map_flags.h"

namespace transect::cli {
namespace {

class MapCommand final : public Command {
public:
    MapCommand() : Command("map", "Map a survey, with its uncertainty.") {}

    void declare(Flags& flags) override {
        map_.declare(flags);
        flags.addSwitch("--drop-outliers", drop_outliers_,
                        "After cleaning, also leave out samples that the model of their neighbours "
                        "contradicts.");
    }

    Json run(const Context& context) override {
        SurveyFlags::Input input = map_.read(context);
        if (drop_outliers_) {
            within(map_.survey().name(), [&] { dropOutliers(input, context.console.progress()); });
            // What remains is fitted afresh, at its corrected positions.
            input.gathered.correction.reset();
        }
        map_.survey().fit(input, context);
        return map_.write(input, context);
    }

private:
    static void dropOutliers(SurveyFlags::Input& input, const Progress& progress) {
        Survey& survey = input.gathered.survey;
        FittedSurvey& fitted = input.fitted;
        // "outlier" counts all that this flag would have found, had cleaning not come first.
        for (const GatheredSurvey::Cleaned& cleaned : input.gathered.cleaned) {
            if (cleaned.fault != Fault::PoorQuality && cleaned.fault != Fault::StrayFix)
                survey.skip("outlier");
        }
        FittedSurvey first = fitted;
        fitSurvey(first, input.model, false, progress);
        for (const std::size_t outlier :
             findOutliers(first.learned, fitted.observations, progress)) {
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
