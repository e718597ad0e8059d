#pragma once

#include "core/base/numbers.h"

/// A bound on the variance, as users state it: the ± that holds with 95 % confidence.
namespace transect {

/// Rounded as everybody knows it, so that ±0.98 is a variance of exactly 0.25.
constexpr double kDeviationsInErrorBound = 1.96;

inline double varianceForError(double error) {
    return square(error / kDeviationsInErrorBound);
}

inline double errorForVariance(double variance) {
    return kDeviationsInErrorBound * std::sqrt(variance);
}

}  // namespace transect
