// Built with -ffast-math, so that its sums can be vectorised. Keep other code out.
#include "core/gp/series_column.h"

#include "core/gp/for_each_processor.h"

namespace transect {

namespace {

/// The usual case, a map to second order, in one pass.
template <int Order, bool Along>
[[gnu::always_inline]] inline double applyInPlane(const MovingPoints& rows,
                                                  const SeriesColumn& column) {
    const double* __restrict positions = rows.positions;
    const double* __restrict shifts = rows.shifts;
    const double* __restrict zeroth = column.kernel;
    const double* __restrict along_first = column.along[1];
    const double* __restrict along_last = column.along[Order];
    double* __restrict into = column.into[1];
    const std::size_t stride = rows.stride;
    const std::size_t end = column.end;
    const double at[]{column.position[0], column.position[1]};
    const double shift[]{column.shift[0], column.shift[1]};
    const double scale[]{column.scale[1], Order == 2 ? column.scale[2] : 0};
    double sum = 0;
#ifndef __clang__
#pragma GCC ivdep
#endif
    for (std::size_t i = column.first; i < end; ++i) {
        const double u = shifts[i] - shift[0];
        const double v = shifts[i + stride] - shift[1];
        const double a = (positions[i] - at[0]) * u + (positions[i + stride] - at[1]) * v;
        const double first = -a * zeroth[i];
        const double second = Order == 2 ? 0.5 * (a * a - u * u - v * v) * zeroth[i] : 0;
        into[i] += scale[0] * first + scale[1] * second;
        if constexpr (Along) sum += first * along_first[i] + second * along_last[i];
    }
    return sum;
}

}  // namespace

// With k(t) = k₀ exp(−a t − b t² / 2), the coefficients follow n kₙ = −a kₙ₋₁ − b kₙ₋₂.
FOR_EACH_PROCESSOR
double applySeriesColumn(const MovingPoints& rows, const SeriesColumn& column) {
    if (rows.dimensions == 2 && column.order == 1 && column.along[1])
        return applyInPlane<1, true>(rows, column);
    if (rows.dimensions == 2 && column.order == 2 && column.into[1] == column.into[2]) {
        return column.along[1] ? applyInPlane<2, true>(rows, column)
                               : applyInPlane<2, false>(rows, column);
    }
    constexpr std::size_t kBlock = 256;
    alignas(32) double a[kBlock];
    alignas(32) double b[kBlock];
    alignas(32) double terms[2][kBlock];
    double sum = 0;
    for (std::size_t first = column.first; first < column.end; first += kBlock) {
        const std::size_t count = column.end - first < kBlock ? column.end - first : kBlock;
        for (int axis = 0; axis < rows.dimensions; ++axis) {
            const double* __restrict positions = rows.positions + axis * rows.stride + first;
            const double* __restrict shifts = rows.shifts + axis * rows.stride + first;
            const double position = column.position[axis];
            const double shift = column.shift[axis];
            for (std::size_t i = 0; i < count; ++i) {
                const double relative = shifts[i] - shift;
                a[i] = (axis > 0 ? a[i] : 0) + (positions[i] - position) * relative;
                b[i] = (axis > 0 ? b[i] : 0) + relative * relative;
            }
        }
        const double* __restrict zeroth = column.kernel + first;
        for (int n = 1; n <= column.order; ++n) {
            double* __restrict now = terms[n % 2];
            const double* __restrict last = terms[1 - n % 2];
            const double factor = -1.0 / n;
            if (n == 1) {
                for (std::size_t i = 0; i < count; ++i) now[i] = -a[i] * zeroth[i];
            } else if (n == 2) {
                for (std::size_t i = 0; i < count; ++i)
                    now[i] = factor * (a[i] * last[i] + b[i] * zeroth[i]);
            } else {
                for (std::size_t i = 0; i < count; ++i)
                    now[i] = factor * (a[i] * last[i] + b[i] * now[i]);
            }
            double* __restrict into = column.into[n] + first;
            const double scale = column.scale[n];
            for (std::size_t i = 0; i < count; ++i) into[i] += scale * now[i];
            if (!column.along[n]) continue;
            const double* __restrict along = column.along[n] + first;
            for (std::size_t i = 0; i < count; ++i) sum += now[i] * along[i];
        }
    }
    return sum;
}

}  // namespace transect
