#pragma once

#include "core/model/track_crossings.h"
#include "core/workflow/gathered_survey.h"

namespace transect {

/// How well the tracks agree where they cross, in a local frame.
struct CrossingCheck {
    std::vector<TrackCrossing> after;
    /// Without the corrections and the matched levels. Nothing if there are none.
    std::optional<std::vector<TrackCrossing>> before;

    /// "Where tracks cross, at 212 places, they differ by 0.08 m RMS." Empty if they never do.
    std::string summary(const Quantity& quantity) const;
};

/// `prepared` is what prepareSurveys() gives for the scenario and the model.
CrossingCheck checkCrossings(const Scenario& scenario, const ModelSpec& model,
                             const GatheredSurvey& prepared, const Frame& frame,
                             SampleTables& tables, const Progress& progress = {});

}  // namespace transect
