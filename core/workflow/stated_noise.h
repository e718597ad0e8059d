#pragma once

#include "core/workflow/gathered_survey.h"

namespace transect {

/// Gives the samples the standard deviations that `model.sd` asks for: one number, a column, or by
/// default a column that is named as such.
void attachDeviations(const Scenario& scenario, const ModelSpec& model, SampleTables& tables,
                      GatheredSurvey& gathered, const Progress& progress);

}  // namespace transect
