#pragma once

#include "core/model/correction.h"
#include "core/workflow/survey_fit.h"

namespace transect {

/// Moves a placed survey's samples to `better`, and gives it the corrected model. The prior is
/// learned at the better positions.
CorrectedModel correctSurvey(FittedSurvey& survey, const std::vector<Point>& better,
                             const ModelSpec& model, const CorrectionOptions& options,
                             bool validate, const Progress& progress = {});

/// The keys that `transect-cli correct --json` adds to those of `map`.
Json describeCorrection(const CorrectedModel& correction);

}  // namespace transect
