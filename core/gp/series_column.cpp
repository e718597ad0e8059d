// Built with -ffast-math, so that its sums can be vectorised. Keep other code out.
#include "core/gp/series_column.h"

#include "core/gp/for_each_processor.h"

namespace transect {

// With k(t) = k₀ exp(−a t − b t² / 2), the coefficients follow n kₙ = −a kₙ₋₁ − b kₙ₋₂.
FOR_EACH_PROCESSOR
double applySeriesColumn(const MovingPoints& rows, const SeriesColumn& column) {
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
