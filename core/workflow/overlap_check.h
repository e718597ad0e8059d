#pragma once

#include "core/workflow/gathered_survey.h"

namespace transect {

/// Compares the surveys where they meet, and finds those that differ by a sign or by a unit of
/// length. No shift of their levels can mend either.
Findings findMismatches(const std::vector<SurveySpec>& surveys, const GatheredSurvey& gathered,
                        bool is_depth);

}  // namespace transect
