#pragma once

#include "core/base/random.h"
#include "core/gp/taylor.h"

namespace transect::papers {

/// A problem of Qureshi et al., in length scales. The values were taken at believed + shifts.
struct CorrectionCase {
    Matrix believed;
    Matrix shifts;
    Matrix queries;
    Vector values;
    /// The field at the queries. `level` has been taken off it, and off the values.
    Vector truth;
    double level = 0;

    FirstFit fitAt(const Matrix& positions,
                   const Covariance* family = &squaredExponential()) const {
        return {family, 1, 1e-4, positions, values};
    }
    Vector meanOf(const FirstFit& fit) const {
        return fit.kernelMatrix(queries, fit.positions()) * fit.weights();
    }

    template <typename Field>
    void measure(Field field) {
        values = field(believed + shifts);
        level = values.mean();
        truth = field(queries).array() - level;
        values.array() -= level;
    }
};

inline Matrix squareGrid(Index side, double extent) {
    Matrix points(side * side, 2);
    const Vector axis = Vector::LinSpaced(side, 0, extent);
    for (Index i = 0; i < points.rows(); ++i) points.row(i) << axis[i % side], axis[i / side];
    return points;
}

inline Matrix normalMatrix(Index rows, Index columns, double deviation, std::uint64_t seed) {
    Random random(seed);
    Matrix result(rows, columns);
    for (double& value : result.reshaped()) value = deviation * random.normal();
    return result;
}

/// 2 + sin 2πx on [0, 1], with a length scale of 0.1 and shifts of deviation 0.01.
inline CorrectionCase lineCase(std::uint64_t seed) {
    const Matrix shifts = normalMatrix(11, 1, 0.1, seed);
    CorrectionCase result{Vector::LinSpaced(11, 0, 10) - shifts, shifts,
                          Vector::LinSpaced(100, 0, 10)};
    result.measure([](const Matrix& at) -> Vector { return 2 + (0.2 * kPi * at.array()).sin(); });
    return result;
}

/// sin 2πx cos 2πy on the unit square, with a length scale of 0.2 and a bias of 0.1 in x.
inline CorrectionCase planeCase() {
    const Matrix shifts = Eigen::RowVector2d(-0.5, 0).replicate(36, 1);
    CorrectionCase result{squareGrid(6, 5) - shifts, shifts, squareGrid(10, 5)};
    result.measure([](const Matrix& at) -> Vector {
        return (0.4 * kPi * at.col(0).array()).sin() * (0.4 * kPi * at.col(1).array()).cos();
    });
    return result;
}

}  // namespace transect::papers
