#include "core/gp/t_test.h"

#include <boost/math/distributions/students_t.hpp>

#include "core/base/numbers.h"

namespace transect {

TTest studentTTest(std::span<const double> a, std::span<const double> b) {
    const Spread first = spreadOf(a);
    const Spread second = spreadOf(b);
    const double freedom = real(first.count + second.count) - 2;
    if (first.count == 0 || second.count == 0 || freedom < 1 || first.mean == second.mean)
        return {};
    const double pooled =
        (real(first.count) * first.variance + real(second.count) * second.variance) / freedom;
    const double t = (first.mean - second.mean) /
                     std::sqrt(pooled * (1 / real(first.count) + 1 / real(second.count)));
    if (!std::isfinite(t)) return {t, 0};
    return {t, 2 * boost::math::cdf(
                       boost::math::complement(boost::math::students_t(freedom), std::abs(t)))};
}

}  // namespace transect
