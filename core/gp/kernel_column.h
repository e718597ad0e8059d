#pragma once

#include <cstddef>

/// The hot loops of every model, vectorised for the processor that they run on.
namespace transect {

/// out[i] is the squared distance of (x[i], y[i]) from (x0, y0).
void squaredDistances(const double* x, const double* y, std::size_t count, double x0, double y0,
                      double* out);

/// Each replaces squared distances, in length scales, by covariances.
void squaredExponentialColumn(double signal_var, double* entries, std::size_t count);
void matern52Column(double signal_var, double* entries, std::size_t count);
void matern32Column(double signal_var, double* entries, std::size_t count);
void exponentialColumn(double signal_var, double* entries, std::size_t count);

}  // namespace transect
