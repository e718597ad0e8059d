#pragma once

#include "core/workflow/gathered_survey.h"

namespace transect {

/// For each sample, the fault that another channel of its file shows: a low confidence, or the
/// conductivity of air. `readings` are those of the samples.
std::vector<Fault> faultsByOtherChannels(const Scenario& scenario, const GatheredSurvey& gathered,
                                         std::span<const RawSample> readings, SampleTables& tables,
                                         const Progress& progress);

}  // namespace transect
