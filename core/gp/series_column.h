#pragma once

#include <cstddef>

#include "core/gp/covariance.h"

namespace transect {

/// Points and their shifts, in length scales, with each axis's coordinates `stride` apart.
struct MovingPoints {
    const double* positions = nullptr;
    const double* shifts = nullptr;
    std::size_t stride = 0;
    int dimensions = 0;
};

/// One column of a squared-exponential kernel matrix, as a power series in t while each point moves
/// by t times its shift. `kernel` holds the column at t = 0, for the rows from `first` to `end`.
///
/// For each order j from 1 to `order`, with that order's coefficients k: if `along[j]` is not null,
/// k · along[j] is added to the result, and k times `scale[j]` is added to `into[j]`.
struct SeriesColumn {
    const double* kernel = nullptr;
    std::size_t first = 0;
    std::size_t end = 0;
    /// The column's own point and shift.
    const double* position = nullptr;
    const double* shift = nullptr;
    int order = 0;
    const double* const* along = nullptr;
    const double* scale = nullptr;
    double* const* into = nullptr;
};

/// The hot loop of the position correction, vectorised for the processor that it runs on.
double applySeriesColumn(const MovingPoints& rows, const SeriesColumn& column);

}  // namespace transect
