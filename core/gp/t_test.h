#pragma once

#include <span>

namespace transect {

struct TTest {
    double t = 0;
    /// Two-sided. 1 where there are too few values to tell.
    double p = 1;
};

/// Student's test, with pooled variance, of whether two samples have the same mean.
TTest studentTTest(std::span<const double> a, std::span<const double> b);

}  // namespace transect
