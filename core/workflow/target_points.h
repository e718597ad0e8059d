#pragma once

#include "core/workflow/gathered_survey.h"

namespace transect {

/// The points at which a map is asked for.
struct TargetPoints {
    /// In the survey's own coordinates.
    std::vector<Point> points;
    /// In its local frame, with those of the times, the depths and the covariates that the file
    /// gives.
    Inputs inputs;
};

/// The columns of depths and covariates go by the survey's names.
TargetPoints readTargetPoints(const InputFile& file, const Scenario& scenario,
                              const FittedSurvey& survey);

}  // namespace transect
