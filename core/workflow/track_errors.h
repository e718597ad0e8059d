#pragma once

#include "core/workflow/gathered_survey.h"

namespace transect {

/// Compares the passes where they meet. It matches the levels if the project asks for that, and
/// else warns of a step between them. It warns of a lag too. `readings` are those of the samples.
void checkTracks(const Fieldwork& fieldwork, std::vector<RawSample> readings,
                 GatheredSurvey& gathered);

}  // namespace transect
