#pragma once

#include "core/gp/linear_algebra.h"

namespace transect {

/// A Cholesky factor in single precision. Solving with it is nearly all the work of a dense map,
/// and takes half as long. The error in a variance is about a millionth of the prior's.
class QuickFactor {
public:
    /// Whether the noise keeps the samples' weights small enough for that.
    static bool suits(const Prior& prior);
    /// Below this share of the prior's, a variance needs double precision.
    static constexpr double kLeastVarianceShare = 3e-5;

    QuickFactor(const Matrix& lower, double signal_var);

    /// L⁻¹ `right`, for covariances with the samples.
    Eigen::MatrixXf whiten(const Matrix& right) const;
    /// The squared length of each column of that.
    Vector explainedVariances(const Matrix& right) const;

    /// What whiten() gives is in units of this.
    double deviation() const { return deviation_; }

private:
    double deviation_;
    Eigen::MatrixXf lower_;
};

}  // namespace transect
