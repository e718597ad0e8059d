#pragma once

#include "core/base/error.h"
#include "core/gp/model.h"
#include "core/model/model_spec.h"

namespace transect {

struct WeightedPrior {
    Prior prior;
    double weight = 1;
};

/// One prior, or for a small survey several, likeliest first, with weights that sum to 1.
using PriorMixture = std::vector<WeightedPrior>;

/// Maximises the marginal likelihood. Whatever makes the map flat or doubtful goes to `warnings`.
PriorMixture learnPriors(std::span<const Observation> observations, const ModelSpec& options,
                         Warnings& warnings, const Progress& progress = {});

}  // namespace transect
