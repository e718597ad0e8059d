#pragma once

#include "core/mission/scenario.h"
#include "core/workflow/answers/area_sums.h"

namespace transect {

// The one declaration of what can be asked of a map, from which flags, forms and files come.

const Parameters& thresholdParameters();
const Parameters& storageParameters();
/// Those of a volume, whether of water or of a change.
const Parameters& volumeParameters();
/// What a chart and a report say of who made them, and for whom.
const Parameters& signatureParameters();
/// All of those.
const Parameters& askedParameters();

/// The settings as a project has them, with a threshold in place of any other.
Settings withThreshold(Settings asked, const std::optional<Threshold>& threshold);

/// What is asked of a survey besides its map.
struct Questions {
    /// Reads the polygon's file, if there is one. Throws at settings that do not go together.
    static Questions of(const Scenario& scenario, const Frame& frame);
    /// The same without the polygon.
    static Questions of(const Settings& asked);

    std::optional<Threshold> threshold;
    /// The answers are limited to it, in the local frame. Empty for no limit.
    Region within;
    /// In the stage-storage table's unit.
    std::optional<double> pool;
    std::optional<double> level_step;
    /// Nothing to follow the survey's own unit.
    std::optional<bool> wants_feet;
    /// Of the draft and the water level together.
    double level_sd_m = 0;

    bool isInFeet(const Quantity& quantity) const;
};

}  // namespace transect
