#include "core/workflow/survey_correction.h"

#include "core/base/stopwatch.h"
#include "core/model/change.h"
#include "core/model/limits.h"

namespace transect {
namespace {

CorrectedModel refitAtBetter(FittedSurvey& survey, const Observations& believed,
                             const ModelSpec& model, const CorrectionOptions& options,
                             bool validate, const Progress& progress) {
    if (options.method != CorrectionMethod::Auto && options.method != CorrectionMethod::Refit)
        survey.findings.push_back({"refitted",
                                   "With a shore, a transform, non-detects, stated errors, depths, "
                                   "other sources or a saved model, the map can only be refitted.",
                                   Gravity::Note});
    const Stopwatch clock;
    fitSurvey(survey, model, validate, progress);
    CorrectedModel correction{.model = survey.model, .seconds = clock.seconds()};
    for (std::size_t i = 0; i < believed.size(); ++i)
        correction.moved += believed[i].position == survey.observations[i].position ? 0 : 1;
    return correction;
}

}  // namespace

CorrectedModel correctSurvey(FittedSurvey& survey, const std::vector<Point>& better,
                             const ModelSpec& model, const CorrectionOptions& options,
                             bool validate, const Progress& progress) {
    const Observations believed = survey.observations;
    for (std::size_t i = 0; i < better.size(); ++i) survey.observations[i].position = better[i];
    // The series and the update are for one stationary prior on the values as they are.
    const TransformChoice transform =
        suitedTo(model, survey.quantity, spreadOf(believed)).transform;
    const bool is_transformed =
        transform != TransformChoice::Auto && transform != TransformChoice::None;
    const bool is_one_prior = model.stationary || model.isGivenInFull();
    const bool may_refit =
        options.method == CorrectionMethod::Auto || options.method == CorrectionMethod::Refit;
    const bool states_errors =
        model.position_sd_m > 0 || std::ranges::any_of(believed, [](const Observation& sample) {
            return sample.stated_sd > 0;
        });
    const bool has_further_inputs = haveDepths(believed) || !survey.surroundings.covariates.empty();
    if (model.shore || !model.file.empty() || is_transformed || hasLimits(believed) ||
        states_errors || has_further_inputs || (may_refit && !is_one_prior))
        return refitAtBetter(survey, believed, model, options, validate, progress);
    if (!is_one_prior)
        survey.findings.push_back({"one_prior",
                                   "This method needs one covariance everywhere, so the map "
                                   "differs from the usual one of the same samples.",
                                   Gravity::Note});
    const Prior prior =
        learnPriors(survey.observations, model, survey.findings, progress).front().prior;
    survey.learned = {{{prior}}};
    CorrectedModel correction = correctPositions(prior, believed, better, options, progress);
    survey.model = correction.model;
    survey.exact =
        correction.method != CorrectionMethod::Refit || believed.size() <= kMostRefittedExactly;
    survey.findings.insert(survey.findings.end(), correction.findings.begin(),
                           correction.findings.end());
    if (validate)
        survey.validation =
            crossValidate(survey.learned, survey.observations, model.seed, progress);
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
