#pragma once

#include "core/gp/taylor.h"

namespace transect {

/// The paper's own form of the correction, for the squared-exponential kernel: Jacobians and
/// Hessians stored offline, and contracted online (Eqs. 21 and 22). A parameter is one coordinate
/// of one sample, numbered sample × dimensions + axis.
class TaylorTensors {
public:
    /// Refuses, stating the memory needed, if that is more than `most_bytes`.
    TaylorTensors(const FirstFit& fit, const Matrix& queries, double most_bytes = 2e9);

    static double bytesNeeded(Index samples, Index dimensions, Index queries);

    /// Samples whose shift is zero cost nothing.
    Vector mean(const Vector& values, const Matrix& shifts) const;
    Matrix covariance(const Matrix& shifts) const;

    /// The paper's F and G, which give the mean's derivatives when multiplied by the values.
    const Matrix& meanJacobian(Index p) const { return first_[p].mean; }
    const Matrix& meanHessian(Index p, Index q) const { return second(p, q).mean; }
    const Matrix& covarianceJacobian(Index p) const { return first_[p].covariance; }
    const Matrix& covarianceHessian(Index p, Index q) const { return second(p, q).covariance; }

private:
    struct Moments {
        Matrix mean;
        Matrix covariance;
    };

    const Moments& second(Index p, Index q) const {
        return second_[std::max(p, q)][std::min(p, q)];
    }
    Matrix contract(Matrix Moments::*moment, const Matrix& shifts) const;

    Moments zeroth_;
    std::vector<Moments> first_;
    /// Only q ≤ p, since the Hessians are symmetric.
    std::vector<std::vector<Moments>> second_;
};

}  // namespace transect
