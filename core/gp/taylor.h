#pragma once

#include "core/gp/linear_algebra.h"

namespace transect {

/// A first fit, kept so that it can be corrected when the samples' positions improve (Qureshi,
/// Ogri, Volle and Kamalapurkar). Points are rows, in length scales, in any number of dimensions.
class FirstFit {
public:
    /// `values` have the prior's mean taken off.
    FirstFit(const Covariance* family, double signal_var, double noise_var, Matrix positions,
             Vector values, const Progress& progress = {});

    /// A row for each of `rows` and a column for each of `columns`, without noise.
    Matrix kernelMatrix(const Matrix& rows, const Matrix& columns) const;
    /// K⁻¹ times `right`.
    Vector solve(Vector right) const;
    Matrix solveMany(Matrix right) const;

    const Covariance* family() const { return family_; }
    double signalVar() const { return signal_var_; }
    double noiseVar() const { return noise_var_; }
    const Matrix& positions() const { return positions_; }
    const Vector& values() const { return values_; }
    /// The Cholesky factor of K in the lower triangle, and K itself above the diagonal.
    const Matrix& packed() const { return packed_; }
    /// K⁻¹ y.
    const Vector& weights() const { return weights_; }

private:
    const Covariance* family_;
    double signal_var_;
    double noise_var_;
    Matrix positions_;
    Vector values_;
    Matrix packed_;
    Vector weights_;
};

/// The posterior as a power series in t, with the samples at X̂ + t δ. No tensor is stored: each
/// further order costs O(T²) with the first fit's factor, and the mean at M points O(MT).
class TaylorSeries {
public:
    /// `fit` outlives it.
    TaylorSeries(const FirstFit& fit, Matrix shifts);

    void extendTo(int order);

    /// The mean at `queries`, whose kernelMatrix() with the samples is `cross`. At order 2 it is
    /// Eq. 12. The series must reach `order`.
    Vector mean(const Matrix& queries, const Matrix& cross, int order) const;
    /// Column n is its n-th term.
    Matrix meanTerms(const Matrix& queries, int order) const;

    /// Eq. 13, to any order. It costs O(T²M) and more, so it is for few samples or few points.
    Matrix covariance(const Matrix& queries, int order) const;
    /// Its diagonal alone.
    Vector variance(const Matrix& queries, int order) const;

private:
    /// The coefficients of orders 0 to `order` between moving `rows` and `count` samples from
    /// `first` on.
    std::vector<Matrix> kernelSeries(const Matrix& rows, const Matrix& row_shifts, Index first,
                                     Index count, int order) const;
    /// Pairs of Aⱼ and Cₙ₋ⱼ whose products sum to what the samples explain.
    std::vector<std::pair<Matrix, Matrix>> explained(const Matrix& queries, int order) const;

    const FirstFit& fit_;
    Matrix shifts_;
    /// c₀, c₁, …: the series of K(t)⁻¹ y.
    std::vector<Vector> weights_;
};

}  // namespace transect
