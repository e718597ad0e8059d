#pragma once

#include "core/workflow/survey_fit.h"

namespace transect {

/// Says so if the samples nearest the shore do not lead to the value that it is given, as heights
/// above sea level do not lead to 0. Heights with no such value have no volume, which it says too.
void checkShoreValue(FittedSurvey& survey, std::optional<double> shore);

}  // namespace transect
