#pragma once

#include <vector>

#include "core/base/numbers.h"

namespace transect {

/// The half width of a normal distribution's 95 % interval, in deviations.
constexpr double kDeviationsFor95 = 1.959964;
/// A normal distribution's deviation, as a multiple of the median size of its draws.
constexpr double kDeviationPerMedian = 1.4826;

/// The value that has `share` of the others below it. 0 if there are none.
inline double quantile(std::vector<double> values, double share) {
    if (values.empty()) return 0;
    const auto rank = static_cast<std::ptrdiff_t>(share * real(values.size()));
    const auto place = values.begin() + std::min(rank, std::ssize(values) - 1);
    std::nth_element(values.begin(), place, values.end());
    return *place;
}

inline double median(std::vector<double> values) {
    return quantile(std::move(values), 0.5);
}

}  // namespace transect
