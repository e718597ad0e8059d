#pragma once

#include <cstddef>

namespace transect {

enum class KernelFamily;

/// out[i] = signal_var × correlation of (x[i], y[i]) with (x0, y0), all in length scales. This is
/// the hot loop of every model, vectorised for the processor that it runs on.
void kernelColumn(KernelFamily family, double signal_var, const double* x, const double* y,
                  std::size_t count, double x0, double y0, double* out);

}  // namespace transect
