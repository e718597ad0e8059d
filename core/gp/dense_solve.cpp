#include "core/gp/dense_solve.h"

namespace transect {

DenseSolve::DenseSolve(const Prior& prior, Matrix factor, Vector values, bool may_round)
    : factor_(std::move(factor)), whitened_values_(std::move(values)) {
    solveLower(factor_, whitened_values_);
    weights_ = whitened_values_;
    solveLowerTransposed(factor_, weights_);
    if (may_round && QuickFactor::suits(prior)) quick_.emplace(factor_, prior.kernel.signal_var);
}

Prediction DenseSolve::at(Matrix covariances, const Vector& prior_variances) const {
    Prediction result(static_cast<std::size_t>(covariances.cols()));
    if (quick_ && covariances.rows() > 0) {
        const Vector left = prior_variances - quick_->explainedVariances(covariances);
        if ((left.array() >= QuickFactor::kLeastVarianceShare * prior_variances.array()).all()) {
            const Vector mean = meanOf(covariances);
            result.mean.assign(mean.begin(), mean.end());
            result.variance.assign(left.begin(), left.end());
            return result;
        }
    }
    solveLower(factor_, covariances);
    for (Index i = 0; i < covariances.cols(); ++i) {
        result.mean[i] = covariances.col(i).dot(whitened_values_);
        result.variance[i] = soundVariance(prior_variances[i] - covariances.col(i).squaredNorm(),
                                           prior_variances[i]);
    }
    return result;
}

Matrix DenseSolve::explainedCovariance(Matrix covariances) const {
    if (quick_) {
        const Eigen::MatrixXf whitened = quick_->whiten(quick_->deviation() * covariances);
        return (whitened.transpose() * whitened).cast<double>();
    }
    solveLower(factor_, covariances);
    return covariances.transpose() * covariances;
}

}  // namespace transect
