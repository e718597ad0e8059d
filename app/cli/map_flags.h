#pragma once

#include "app/cli/output_flags.h"
#include "app/jobs/survey_flags.h"

namespace transect::cli {

/// The arguments and the steps of the commands that make a map from a survey.
class MapFlags {
public:
    void declare(Flags& flags) {
        survey_.declare(flags);
        output_.declare(flags);
    }

    const SurveyFlags& survey() const { return survey_; }

    /// Checks the outputs first, so that no long work is wasted. `last_step` ends each recipe.
    SurveyFlags::Input read(const Context& context,
                            const std::optional<Step>& last_step = {}) const {
        const auto check = [this](const FileList& inputs) { output_.check(inputs); };
        return survey_.read(context, check, last_step);
    }

    /// Predicts where asked, writes every output, and describes the result.
    Json write(SurveyFlags::Input& input, const Context& context) const {
        Json result = describeSurvey(input, context);
        if (output_.hasReport())
            input.crossings =
                checkCrossings(input.scenario, input.model, input.gathered, input.fitted.frame,
                               survey_.tables(), context.console.progress());
        output_.write(input, context, result);
        return result;
    }

private:
    SurveyFlags survey_;
    OutputFlags output_;
};

}  // namespace transect::cli
