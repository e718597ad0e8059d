#pragma once

#include "core/workflow/survey_fit.h"

namespace transect {

/// How much water lies inside an outline. All is in metres, and depths are positive.
struct WaterBody {
    /// What would be left if the water fell by `depth_m`.
    struct Level {
        double depth_m = 0;
        double area_m2 = 0;
        double volume_m3 = 0;
    };

    double area_m2 = 0;
    double volume_m3 = 0;
    /// It allows for errors that go together, but not for a wrong outline, draft or water level.
    double volume_sd_m3 = 0;
    double greatest_depth_m = 0;
    Point deepest;
    /// In the survey's own unit, and with its sign.
    double value_at_deepest = 0;
    std::vector<Level> levels;

    double meanDepthM() const { return volume_m3 / area_m2; }
};

/// What turns a survey's values into positive metres. Nothing unless they are depths.
std::optional<double> metresOfDepth(const FittedSurvey& survey);

/// Nothing unless the survey has an outline, and is of depths, or of heights below its shore.
std::optional<WaterBody> measureWater(const FittedSurvey& survey, const Progress& progress = {});

/// The keys that `transect-cli map --json` has for it.
Json describeWater(const WaterBody& water);

}  // namespace transect
