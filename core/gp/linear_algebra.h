#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Core>

#include "core/gp/kernel_column.h"
#include "core/gp/model.h"
#include "core/gp/short_features.h"

namespace transect {

using Eigen::Index;
using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

struct Place;
struct Setting;

/// Points in length scales, laid out for the vectorised kernel.
class ScaledPoints {
public:
    /// Points that are to meet in a kernel matrix must share `origin`. It should lie near them, so
    /// that large map coordinates cost no precision.
    ScaledPoints(const Kernel& kernel, Point origin, std::span<const Point> points);
    /// With the traits that the setting gives them. Points that are to meet must share it.
    ScaledPoints(const Kernel& kernel, Point origin, std::span<const Place> places,
                 const Setting& setting);

    Index size() const { return x_.size(); }
    /// The covariances of the points from `first` on with point `which` of `other`.
    void column(const ScaledPoints& other, Index which, double* out, Index first = 0) const;
    /// A row for each of these points, and a column for each of `other`.
    Matrix covariance(const ScaledPoints& other) const;
    /// With themselves; only the lower triangle is set.
    Matrix lowerCovariance() const;
    /// The field's prior variance at each.
    Vector variances() const;

private:
    void setTraits(std::span<const Place> places, const Setting& setting);
    LocalColumn localFrom(Index first) const;
    /// Replaces squared distances by covariances.
    void fill(std::span<double> entries) const;
    void fillLocal(const LocalColumn& rows, const LocalColumn& own,
                   std::span<double> entries) const;

    Kernel kernel_;
    Vector x_;
    Vector y_;
    /// Of the traits, and empty without any.
    std::vector<KernelTerm> terms_;
    Vector body_;
    Vector bank_;
    Vector rough_;
    /// In length scales, with a column for each further coordinate that the setting uses.
    Matrix lifts_;
    Vector own_variance_;
    Vector detail_variance_;
};

Matrix covariance(const Kernel& kernel, std::span<const Point> rows,
                  std::span<const Point> columns);

/// Replaces the lower triangle by its Cholesky factor. False if it is not positive definite.
bool choleskyInPlace(Matrix& matrix, const Progress& progress = {});

/// The lower Cholesky factor of the covariance of noisy observations. Where rounding makes that
/// indefinite, the least extra noise that mends it is added.
Matrix observationFactor(const Prior& prior, std::span<const Observation> observations,
                         const Progress& progress = {});
/// The same, where `points` are the observations' and may have traits.
Matrix observationFactor(const Prior& prior, std::span<const Observation> observations,
                         const ScaledPoints& points, const Progress& progress = {});

/// The lower Cholesky factor of a covariance, with the least extra variance that rounding calls
/// for. `scale` is the size of the terms that the covariance was computed from.
Matrix soundFactor(const Matrix& covariance, double scale);

/// Replace `right` by L⁻¹ right and by L⁻ᵀ right.
void solveLower(const Eigen::Ref<const Matrix>& lower, Eigen::Ref<Matrix> right);
void solveLowerTransposed(const Eigen::Ref<const Matrix>& lower, Eigen::Ref<Matrix> right);
/// (L Lᵀ)⁻¹.
Matrix inverseFromFactor(const Matrix& lower);

/// The values less the prior's mean.
Vector centredValues(const Prior& prior, std::span<const Observation> observations);

}  // namespace transect
