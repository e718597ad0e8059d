#pragma once

#include "core/workflow/gathered_survey.h"

/// Telling the user of the stretches that cleaning is unsure of, and taking their decision.
namespace transect {

/// That of the finding which lists the stretch's place.
std::string_view findingKindOf(const GatheredSurvey::DoubtfulStretch& doubt);

/// One for the shoals and one for the rest, whose places are in the order of `gathered.doubts`.
Findings findingsOfDoubts(const GatheredSurvey& gathered);

/// "5 readings reach 0.8 m, with 5.1 m around them. That is real with a chance of 60 %, and is in
/// the map."
std::string sentencesOf(const GatheredSurvey::DoubtfulStretch& doubt, const Quantity& quantity);

Json describeDoubt(const GatheredSurvey::DoubtfulStretch& doubt);

/// Widens the intervals of a fitted map around the stretches.
void widenAtDoubts(FittedSurvey& fitted, const GatheredSurvey& gathered);

/// The project with the stretch kept, or left out, whatever cleaning makes of it.
Scenario withDoubtSettled(Scenario scenario, const GatheredSurvey& gathered,
                          const GatheredSurvey::DoubtfulStretch& doubt, bool is_kept);

}  // namespace transect
