// Built with -ffast-math, under which glibc offers its vector exp(). Keep other code out.
#include "core/gp/kernel_column.h"

#include "core/gp/correlation_formula.h"
#include "core/gp/for_each_processor.h"
#include "core/gp/kernel.h"

namespace transect {

FOR_EACH_PROCESSOR
void kernelColumn(KernelFamily family, double signal_var, const double* __restrict x,
                  const double* __restrict y, std::size_t count, double x0, double y0,
                  double* __restrict out) {
    for (std::size_t i = 0; i < count; ++i)
        out[i] = (x[i] - x0) * (x[i] - x0) + (y[i] - y0) * (y[i] - y0);
    switch (family) {
        case KernelFamily::SquaredExponential:
            for (std::size_t i = 0; i < count; ++i)
                out[i] = signal_var * formula::squaredExponential(out[i]);
            break;
        case KernelFamily::Matern52:
            for (std::size_t i = 0; i < count; ++i) out[i] = signal_var * formula::matern52(out[i]);
            break;
        case KernelFamily::Matern32:
            for (std::size_t i = 0; i < count; ++i) out[i] = signal_var * formula::matern32(out[i]);
            break;
        case KernelFamily::Exponential:
            for (std::size_t i = 0; i < count; ++i)
                out[i] = signal_var * formula::exponential(out[i]);
            break;
    }
}

}  // namespace transect
