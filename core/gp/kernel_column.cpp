// Built with -ffast-math, under which glibc offers its vector exp(). Keep other code out.
#include "core/gp/kernel_column.h"

#include "core/gp/correlation_formula.h"
#include "core/gp/for_each_processor.h"

namespace transect {

FOR_EACH_PROCESSOR
void squaredDistances(const double* __restrict x, const double* __restrict y, std::size_t count,
                      double x0, double y0, double* __restrict out) {
    for (std::size_t i = 0; i < count; ++i)
        out[i] = (x[i] - x0) * (x[i] - x0) + (y[i] - y0) * (y[i] - y0);
}

FOR_EACH_PROCESSOR
void addSquaredGaps(const double* __restrict z, std::size_t count, double z0,
                    double* __restrict entries) {
    for (std::size_t i = 0; i < count; ++i) entries[i] += (z[i] - z0) * (z[i] - z0);
}

FOR_EACH_PROCESSOR
void addLocalTerm(const LocalColumn& rows, std::size_t count, const LocalColumn& own, double steady,
                  double varied, const double* __restrict correlations,
                  double* __restrict entries) {
    const double body = *own.body;
    const double bank = *own.bank;
    const double own_varied = varied * *own.rough;
    for (std::size_t i = 0; i < count; ++i) {
        const double amplitudes = rows.body[i] * body + rows.bank[i] * bank;
        entries[i] += amplitudes * (steady + own_varied * rows.rough[i]) * correlations[i];
    }
}

FOR_EACH_PROCESSOR
void squaredExponentialColumn(double signal_var, double* entries, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i)
        entries[i] = signal_var * formula::squaredExponential(entries[i]);
}

FOR_EACH_PROCESSOR
void matern52Column(double signal_var, double* entries, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) entries[i] = signal_var * formula::matern52(entries[i]);
}

FOR_EACH_PROCESSOR
void matern32Column(double signal_var, double* entries, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) entries[i] = signal_var * formula::matern32(entries[i]);
}

FOR_EACH_PROCESSOR
void exponentialColumn(double signal_var, double* entries, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i)
        entries[i] = signal_var * formula::exponential(entries[i]);
}

}  // namespace transect
