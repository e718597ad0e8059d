#include "core/workflow/survey_correction.h"

namespace transect {

CorrectedModel correctSurvey(FittedSurvey& survey, const std::vector<Point>& better,
                             const ModelSpec& model, const CorrectionOptions& options,
                             bool validate, const Progress& progress) {
    const Observations believed = survey.observations;
    for (std::size_t i = 0; i < better.size(); ++i) survey.observations[i].position = better[i];
    survey.priors = {
        {learnPriors(survey.observations, model, survey.warnings, progress).front().prior}};
    CorrectedModel correction =
        correctPositions(survey.priors.front().prior, believed, better, options, progress);
    survey.model = correction.model;
    survey.exact =
        correction.method != CorrectionMethod::Refit || believed.size() <= kMostRefittedExactly;
    survey.warnings.insert(survey.warnings.end(), correction.warnings.begin(),
                           correction.warnings.end());
    if (validate)
        survey.validation = crossValidate(survey.priors, survey.observations, survey.boundary,
                                          model.seed, progress);
    return correction;
}

Json describeCorrection(const CorrectedModel& correction) {
    Json json{{"method", correctionMethodNames().at(static_cast<std::size_t>(correction.method))},
              {"estimated_error", correction.estimated_error},
              {"moved", correction.moved},
              {"correction_s", correction.seconds}};
    if (correction.method == CorrectionMethod::Taylor) json["order"] = correction.order;
    return json;
}

}  // namespace transect
