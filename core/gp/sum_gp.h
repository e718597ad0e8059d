#pragma once

#include "core/gp/sum_columns.h"

namespace transect {

/// The exact posterior of a KernelSum. Its cost grows with the cube of the readings, so many of
/// them need a summary first.
class SumGp {
public:
    SumGp(KernelSum kernel, const SumData& data);

    Vector mean(const Matrix& inputs) const;
    Prediction predict(const Matrix& inputs, const Progress& progress = {}) const;
    /// Turns independent normal numbers into the errors of the mean. Both have a row for each draw
    /// and a column for each input.
    ///
    /// That is exact for up to 1,000 inputs. Of more, so many are spread out and drawn first. The
    /// others follow from those in compact groups, which share nothing else.
    Matrix errors(const Matrix& inputs, const Matrix& normals, const Progress& progress = {}) const;

private:
    /// The covariances with the readings, times the inverse of their factor.
    Matrix whitened(const Matrix& inputs) const;

    KernelSum kernel_;
    Matrix inputs_;
    Matrix factor_;
    Vector weights_;
};

}  // namespace transect
