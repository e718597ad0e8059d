#pragma once

#include <optional>

#include "core/base/error.h"
#include "core/gp/model.h"

namespace transect {

enum class Anisotropy { Auto, Off, On };

/// What the user knows of the model. What is left out is learned.
struct ModelOptions {
    const Covariance* family = nullptr;
    std::optional<double> length_scale;
    std::optional<double> signal_var;
    std::optional<double> noise_var;
    std::optional<double> mean;
    /// Auto tries it when neither the kernel nor the length scale is given.
    Anisotropy anisotropy = Anisotropy::Auto;
    /// Never switch to the tiled method.
    bool exact = false;
    std::uint64_t seed = 1;

    void validate() const;
};

struct WeightedPrior {
    Prior prior;
    double weight = 1;
};

/// One prior, or for a small survey several, likeliest first, with weights that sum to 1.
using PriorMixture = std::vector<WeightedPrior>;

/// Maximises the marginal likelihood. Whatever makes the map flat or doubtful goes to `warnings`.
PriorMixture learnPriors(std::span<const Observation> observations, const ModelOptions& options,
                         Warnings& warnings, const Progress& progress = {});

}  // namespace transect
