#pragma once

#include "core/gp/kernel_sum.h"
#include "core/gp/linear_algebra.h"

namespace transect {

/// The inputs of a KernelSum are a matrix with a row for each point, and these columns.
enum InputColumn : Index { kX, kY, kTime, kDepth, kSensor, kFirstCovariate };

/// Readings, as a KernelSum takes them.
struct SumData {
    Matrix inputs;
    Vector values;
    /// How many typical readings each is worth.
    Vector counts;

    /// The covariates' columns are left for the caller to fill.
    static SumData of(std::span<const Observation> readings, Index covariates = 0);

    Index size() const { return values.size(); }
    SumData rows(const std::vector<Index>& which) const;
};

/// The inputs' further coordinates in the kernel's waterway. Without one there are no columns.
Matrix liftsOf(const KernelSum& kernel, const Matrix& inputs);

/// The inputs in a part's own scales, so that its covariance depends on their distance alone.
Matrix scaledFor(const Part& part, const Matrix& inputs, const Matrix& lifts);

/// The squared distances from row `which` of `others` to the last `out.size()` rows of `scaled`.
void squaredDistances(const Matrix& scaled, const Matrix& others, Index which,
                      Eigen::Ref<Vector> out);

/// Of the field, and so without noise or the tracks' errors. It has a row for each of `rows`.
Matrix fieldCovariance(const KernelSum& kernel, const Matrix& rows, const Matrix& columns);

/// Of readings, with their errors. Only the lower triangle is set.
Matrix readingCovariance(const KernelSum& kernel, const SumData& data);

}  // namespace transect
