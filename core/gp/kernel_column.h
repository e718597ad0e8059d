#pragma once

#include <cstddef>

/// The hot loops of every model, vectorised for the processor that they run on.
namespace transect {

/// out[i] is the squared distance of (x[i], y[i]) from (x0, y0).
void squaredDistances(const double* x, const double* y, std::size_t count, double x0, double y0,
                      double* out);
/// The same for a further coordinate, which is added to `entries`.
void addSquaredGaps(const double* z, std::size_t count, double z0, double* entries);

/// Where the traits of some points begin; see Traits in setting.h.
struct LocalColumn {
    const double* body = nullptr;
    const double* bank = nullptr;
    const double* rough = nullptr;
};

/// Adds one KernelTerm's covariances with the first point of `own` to `entries`.
void addLocalTerm(const LocalColumn& rows, std::size_t count, const LocalColumn& own, double steady,
                  double varied, const double* correlations, double* entries);

/// Each replaces squared distances, in length scales, by covariances.
void squaredExponentialColumn(double signal_var, double* entries, std::size_t count);
void matern52Column(double signal_var, double* entries, std::size_t count);
void matern32Column(double signal_var, double* entries, std::size_t count);
void exponentialColumn(double signal_var, double* entries, std::size_t count);

}  // namespace transect
