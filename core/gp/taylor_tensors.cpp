#include "core/gp/taylor_tensors.h"

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/text.h"

namespace transect {
namespace {

/// The derivatives of the two kernel matrices (Eqs. 14 to 16). Each touches one column of A, and
/// one row and column of K.
class KernelDerivatives {
public:
    KernelDerivatives(const FirstFit& fit, const Matrix& queries)
        : samples_(fit.positions()),
          queries_(queries),
          among_(fit.kernelMatrix(samples_, samples_)),
          cross_(fit.kernelMatrix(queries, samples_)) {}

    const Matrix& cross() const { return cross_; }
    Index sampleOf(Index p) const { return p / samples_.cols(); }

    Vector crossColumn(Index p) const {
        return cross_.col(sampleOf(p)).cwiseProduct(offsets(queries_, p));
    }
    /// For two parameters of one sample.
    Vector crossColumn(Index p, Index q) const {
        return crossColumn(p).cwiseProduct(offsets(queries_, q)) -
               (p == q ? 1.0 : 0.0) * cross_.col(sampleOf(p));
    }

    /// left × ∂K/∂p.
    Matrix timesAmong(const Matrix& left, Index p) const {
        return timesCross(left, sampleOf(p),
                          among_.col(sampleOf(p)).cwiseProduct(offsets(samples_, p)));
    }

    /// left × ∂²K/∂p∂q.
    Matrix timesAmong(const Matrix& left, Index p, Index q) const {
        const Index i = sampleOf(p);
        const Index k = sampleOf(q);
        const double same_axis = p % samples_.cols() == q % samples_.cols() ? 1 : 0;
        Vector column = Vector::Zero(samples_.rows());
        if (i == k) {
            column = among_.col(i).cwiseProduct(
                (offsets(samples_, p).cwiseProduct(offsets(samples_, q)).array() - same_axis)
                    .matrix());
            column[i] = 0;
        } else {
            column[k] =
                among_(k, i) * (offsets(samples_, p)[k] * offsets(samples_, q)[i] + same_axis);
        }
        return timesCross(left, i, column);
    }

private:
    Vector offsets(const Matrix& points, Index p) const {
        return points.col(p % samples_.cols()).array() - samples_(sampleOf(p), p % samples_.cols());
    }

    /// left × (v eᵢᵀ + eᵢ vᵀ).
    static Matrix timesCross(const Matrix& left, Index i, const Vector& v) {
        Matrix product = left.col(i) * v.transpose();
        product.col(i) += left * v;
        return product;
    }

    const Matrix& samples_;
    const Matrix& queries_;
    Matrix among_;
    Matrix cross_;
};

}  // namespace

double TaylorTensors::bytesNeeded(Index samples, Index dimensions, Index queries) {
    const double parameters = real(samples * dimensions);
    return 8 * (parameters + 1) * (parameters + 2) / 2 * real(queries) * real(samples + queries);
}

// With P = A K⁻¹, the mean is P y and the covariance is Kₑₑ − P Aᵀ.
TaylorTensors::TaylorTensors(const FirstFit& fit, const Matrix& queries, double most_bytes) {
    const Matrix& samples = fit.positions();
    if (!fit.family()->isGaussian())
        fail(
            "the stored tensors are for the se kernel only; the series takes the Matérn kernels "
            "too");
    if (const double bytes = bytesNeeded(samples.rows(), samples.cols(), queries.rows());
        bytes > most_bytes) {
        fail(
            "the tensors for {} samples and {} points would need {} GB of memory, past the limit "
            "of {} GB; the series gives the same answer without them",
            samples.rows(), queries.rows(), formatNumber(bytes / 1e9),
            formatNumber(most_bytes / 1e9));
    }
    const KernelDerivatives d(fit, queries);
    const Matrix inverse = fit.solveMany(Matrix::Identity(samples.rows(), samples.rows()));
    const Matrix projection = d.cross() * inverse;
    zeroth_ = {projection, fit.kernelMatrix(queries, queries) - projection * d.cross().transpose()};
    for (Index p = 0; p < samples.size(); ++p) {  // Eqs. 18 and 20
        Matrix change = -d.timesAmong(projection, p);
        change.col(d.sampleOf(p)) += d.crossColumn(p);
        const Matrix mean = change * inverse;
        first_.push_back({mean, -mean * d.cross().transpose() -
                                    projection.col(d.sampleOf(p)) * d.crossColumn(p).transpose()});
    }
    second_.resize(samples.size());
    parallelFor(samples.size(), [&](std::size_t row) {
        const auto p = static_cast<Index>(row);
        for (Index q = 0; q <= p; ++q) {
            const bool same_sample = d.sampleOf(p) == d.sampleOf(q);
            Matrix change = -d.timesAmong(first_[p].mean, q) - d.timesAmong(first_[q].mean, p) -
                            d.timesAmong(projection, p, q);
            if (same_sample) change.col(d.sampleOf(p)) += d.crossColumn(p, q);
            Moments moments{change * inverse, {}};
            moments.covariance = -moments.mean * d.cross().transpose();
            moments.covariance.noalias() -=
                first_[p].mean.col(d.sampleOf(q)) * d.crossColumn(q).transpose();
            moments.covariance.noalias() -=
                first_[q].mean.col(d.sampleOf(p)) * d.crossColumn(p).transpose();
            if (same_sample)
                moments.covariance.noalias() -=
                    projection.col(d.sampleOf(p)) * d.crossColumn(p, q).transpose();
            second_[p].push_back(std::move(moments));
        }
    });
}

Matrix TaylorTensors::contract(Matrix Moments::*moment, const Matrix& shifts) const {
    const Vector delta = shifts.transpose().reshaped();
    Matrix sum = zeroth_.*moment;
    for (Index p = 0; p < delta.size(); ++p) {
        if (delta[p] == 0) continue;
        sum += delta[p] * (first_[p].*moment);
        for (Index q = 0; q <= p; ++q) {
            if (delta[q] != 0)
                sum += (p == q ? 0.5 : 1.0) * delta[p] * delta[q] * (second_[p][q].*moment);
        }
    }
    return sum;
}

Vector TaylorTensors::mean(const Vector& values, const Matrix& shifts) const {
    return contract(&Moments::mean, shifts) * values;
}
Matrix TaylorTensors::covariance(const Matrix& shifts) const {
    return contract(&Moments::covariance, shifts);
}

}  // namespace transect
