#pragma once

#include "core/workflow/gathered_survey.h"

namespace transect {

/// What a user should know about a map that validates badly: that it does, and why. The likely
/// causes are tried, and the one whose remedy helps most is named. It is empty for a good map.
Findings diagnose(const FittedSurvey& fitted, const GatheredSurvey& gathered,
                  const ModelSpec& model, const Progress& progress = {});

}  // namespace transect
