#include "core/gp/quick_factor.h"

namespace transect {
namespace {

/// A little is added, since products of smaller numbers are subnormal, and slow a solve a
/// hundredfold.
Eigen::MatrixXf inSinglePrecision(const Matrix& matrix, double scale) {
    constexpr double kNegligible = 1e-12;
    return (scale * matrix.array() + kNegligible).cast<float>();
}

}  // namespace

bool QuickFactor::suits(const Prior& prior) {
    // The smoothest kernel has by far the largest weights.
    const double least_share = prior.kernel.family->isGaussian() ? 1e-3 : 1e-4;
    return prior.noise_var >= least_share * prior.kernel.signal_var;
}

QuickFactor::QuickFactor(const Matrix& lower, double signal_var)
    : deviation_(std::sqrt(signal_var)), lower_(inSinglePrecision(lower, 1 / deviation_)) {}

Eigen::MatrixXf QuickFactor::whiten(const Matrix& right) const {
    Eigen::MatrixXf whitened = inSinglePrecision(right, 1 / square(deviation_));
    if (whitened.size() > 0) lower_.triangularView<Eigen::Lower>().solveInPlace(whitened);
    return whitened;
}

Vector QuickFactor::explainedVariances(const Matrix& right) const {
    return square(deviation_) * whiten(right).colwise().squaredNorm().transpose().cast<double>();
}

}  // namespace transect
