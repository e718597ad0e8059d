#pragma once

#include "core/workflow/answers/area_sums.h"

namespace transect {

/// A value less `surface`, times `unit_m`, is a depth in positive metres.
struct DepthScale {
    double surface = 0;
    double unit_m = 1;

    Threshold deeperThan(double depth_m) const { return {surface + depth_m / unit_m, unit_m > 0}; }
};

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
    DepthScale scale;
    std::shared_ptr<const AreaSums> sums;

    /// What would be left if the water fell so far, over the possible beds.
    Amount volumeBelow(double depth_m) const;
    double meanDepthM() const { return volume_m3 / area_m2; }
};

/// What turns a survey's values into positive metres. Nothing unless they are depths.
std::optional<double> metresOfDepth(const FittedSurvey& survey);

/// Nothing unless the survey has an outline, and is of depths, or of heights below its shore.
std::optional<WaterBody> measureWater(const FittedSurvey& survey, const Progress& progress = {});

/// The same over any area that has been summed, with an outline or without.
std::optional<WaterBody> measureWater(const FittedSurvey& survey,
                                      const std::shared_ptr<const AreaSums>& sums);

/// The keys that `transect-cli map --json` has for it.
Json describeWater(const WaterBody& water);

}  // namespace transect
