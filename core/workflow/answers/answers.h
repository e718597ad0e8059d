#pragma once

#include "core/workflow/answers/storage_table.h"
#include "core/workflow/answers/survey_change.h"

namespace transect {

/// What a change comes to over an area.
struct ChangeSums {
    /// In the values' unit. The shift is the change that half of the area exceeds.
    Amount mean;
    Amount shift;
    /// Whether most of the area has moved that way.
    bool is_shifted = false;
    /// Where the 95 % interval leaves out 0.
    double significant_share = 0;

    /// Of the places where the value rose, of those where it fell, and the one less the other.
    struct Volumes {
        Amount gain_m3;
        Amount loss_m3;
        Amount net_m3;
    };
    /// Only lengths have them.
    std::optional<Volumes> volumes;
};

/// The area beyond a level at one moment of a changing field.
struct MomentAnswer {
    double time_s = 0;
    std::shared_ptr<const AreaSums> sums;
    Amount area_beyond;
};

/// How much, where and what changed. What was not asked, or does not apply, is left out.
struct Answers {
    Questions questions;
    Measures measures;
    /// All that is mapped, and the sums over the part that is asked about. Unset if nothing is.
    Region ground;
    std::shared_ptr<const AreaSums> sums;
    /// Of the threshold, in square metres.
    std::optional<Amount> area_beyond;
    /// The same in cubic metres, where the field has layers.
    std::shared_ptr<const AreaSums> column;
    std::optional<Amount> volume_beyond;
    /// From the first sample to the last, where the field changes.
    std::vector<MomentAnswer> over_time;
    std::optional<WaterBody> water;
    std::optional<StorageTable> storage;
    std::optional<ChangeSums> change;
    Findings findings;
};

/// `earlier` are answers about the same survey and choices, whose sums are used again if they
/// serve.
Answers answer(const SurveyResult& survey, const Questions& questions, const MapChoices& choices,
               const Progress& progress = {}, const Answers& earlier = {});

/// The keys that `map --json` and `change --json` have for them. The stage-storage table is long,
/// and is only among them if that is asked for.
Json describeAnswers(const Answers& answers, bool with_storage);

/// A map's grid, with the layers that its answers add.
SurveyMap mapWithAnswers(const SurveyResult& survey, const std::optional<Threshold>& threshold,
                         const MapChoices& choices, const Progress& progress = {});
/// Those layers at points of the local frame, whose map is `prediction`.
MapLayers layersAt(const SurveyResult& survey, const std::optional<Threshold>& threshold,
                   const Inputs& points, const Prediction& prediction,
                   const Progress& progress = {});

/// Whether the 95 % interval of a change leaves out 0.
inline bool isSignificant(double change, double variance) {
    return square(change) > square(kDeviationsFor95) * variance;
}

}  // namespace transect
