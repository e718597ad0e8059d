#pragma once

#include "core/workflow/crossing_check.h"
#include "core/workflow/survey_map.h"
#include "core/workflow/water_body.h"

namespace transect {

struct ComparedSurveys;

/// All that is known of a survey once it has been mapped.
struct SurveyResult {
    Scenario scenario;
    GatheredSurvey gathered;
    FittedSurvey fitted;
    std::optional<WaterBody> water;
    CrossingCheck crossings;
    /// Set if this is the change between two surveys.
    std::shared_ptr<const ComparedSurveys> compared;

    /// Those of the files and of the fit, the gravest first. Their places are in the local frame.
    Findings findings() const;
};

/// The choices that a project has saved.
inline MapChoices mapChoicesOf(const MapOutput& output) {
    return {.crs = Crs::parse(output.crs),
            .cell_m = output.cell_m,
            .contour_interval = output.contour_interval};
}

}  // namespace transect
