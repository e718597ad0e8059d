#pragma once

#include <optional>

#include "core/gp/quick_factor.h"

namespace transect {

/// Samples that have been solved for, which turn covariances with them into predictions.
class DenseSolve {
public:
    /// `factor` is that of the samples' covariance, and `values` have the prior's mean taken off.
    /// With `may_round`, variances may come from a QuickFactor.
    DenseSolve(const Prior& prior, Matrix factor, Vector values, bool may_round);

    /// `covariances` has a column for each point. The prior's mean is not added.
    Prediction at(Matrix covariances, const Vector& prior_variances) const;

    /// For features of the field, of which `covariances` has a column each.
    Vector meanOf(const Matrix& covariances) const { return covariances.transpose() * weights_; }
    /// The part of their covariance that the samples explain.
    Matrix explainedCovariance(Matrix covariances) const;

private:
    Matrix factor_;
    std::optional<QuickFactor> quick_;
    Vector whitened_values_;
    Vector weights_;
};

}  // namespace transect
