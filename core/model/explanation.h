#pragma once

#include "core/geo/finding.h"
#include "core/gp/kernel_sum.h"
#include "core/model/inputs.h"

namespace transect {

/// A covariate as a kernel takes it: in its own deviations from its mean, perhaps as a logarithm.
struct ScaledCovariate {
    Covariate source;
    /// Above 0 for a logarithm, which stops at this value.
    double log_floor = 0;
    double mean = 0;
    double deviation = 1;
    /// How much larger the error of validation is without it, as a share.
    double help = 0;

    /// The values that the inputs give, and else the source's.
    Prediction scaledAt(const Inputs& inputs) const;
};

/// What other sources explain of a field.
struct Explanation {
    /// Of the whole field, whose parts' spans follow the covariates.
    KernelSum kernel;
    std::vector<ScaledCovariate> covariates;
    /// For each covariate, the mean square of the field's slope with it. That turns the doubt of a
    /// covariate which is itself mapped into doubt of the field.
    std::vector<double> squared_slopes;
    /// The share of the plain map's error of validation that all of them take away.
    double gain = 0;
};

/// With those of the covariates that help in validation, or nothing if none does. `plain` has the
/// parts of the field without them.
std::optional<Explanation> learnExplanation(std::span<const Observation> modelled,
                                            const std::vector<Covariate>& covariates,
                                            const KernelSum& plain, const Progress& progress);

}  // namespace transect
