#pragma once

#include <cmath>

#include "core/gp/covariance.h"

namespace transect {

/// What the kernels of differentiable fields share.
class SmoothCovariance : public Covariance {
public:
    std::optional<double> tangentError(double distance) const final {
        // Below this the exact form cancels.
        constexpr double kNear = 0.05;
        if (distance < kNear) return nearTangentError(distance);
        return std::sqrt(2 - 2 * at(distance) +
                         distance * distance * (2 * slope(distance) - slope(0)));
    }

protected:
    /// The leading term of the tangent's error, which is an upper bound.
    virtual double nearTangentError(double distance) const = 0;

    /// The series of exp(-s).
    static PowerSeries decayOf(const PowerSeries& s, int order) {
        PowerSeries decay{std::exp(-s[0])};
        for (int n = 1; n <= order; ++n) {
            for (int j = 1; j <= n; ++j) decay[n] -= j * s[j] * decay[n - j] / n;
        }
        return decay;
    }
};

}  // namespace transect
