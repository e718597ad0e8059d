#pragma once

#include <cmath>

/// Correlations as functions of the squared distance in length scales. They are static because
/// kernel_column.cpp compiles them with relaxed floating-point rules that must not leak.
namespace transect::formula {

/// Stops at 1e-35, far above the subnormal numbers that would slow the linear algebra.
static inline double decay(double x) {
    return std::exp(x < 80 ? -x : -80);
}

static inline double squaredExponential(double r2) {
    return decay(r2 / 2);
}
static inline double exponential(double r2) {
    return decay(std::sqrt(r2));
}

static inline double matern32(double r2) {
    const double s = std::sqrt(3 * r2);
    return (1 + s) * decay(s);
}

static inline double matern52(double r2) {
    const double s = std::sqrt(5 * r2);
    return (1 + s + s * s / 3) * decay(s);
}

}  // namespace transect::formula
