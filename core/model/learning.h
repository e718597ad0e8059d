#pragma once

#include "core/geo/finding.h"
#include "core/gp/setting.h"
#include "core/model/model_spec.h"

namespace transect {

struct WeightedPrior {
    Prior prior;
    double weight = 1;
    Setting setting;
};

/// One prior, or for a small survey several, likeliest first, with weights that sum to 1.
using PriorMixture = std::vector<WeightedPrior>;

/// Maximises the marginal likelihood. Whatever makes the map flat or doubtful goes to `findings`.
/// If the setting has a shore, its bank is learned too.
PriorMixture learnPriors(std::span<const Observation> observations, const ModelSpec& options,
                         Findings& findings, const Progress& progress = {},
                         const Setting& setting = {});

}  // namespace transect
