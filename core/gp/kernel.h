#pragma once

#include "core/geo/point.h"
#include "core/gp/covariance.h"

namespace transect {

/// A stationary covariance function.
struct Kernel {
    const Covariance* family = &squaredExponential();
    double signal_var = 1;
    /// Along the direction `angle`.
    double length_scale = 1;
    /// The length scale across that direction, as a multiple of the one along it.
    double aspect = 1;
    double angle = 0;

    double shortestLength() const { return length_scale * std::min(1.0, aspect); }
    double longestLength() const { return length_scale * std::max(1.0, aspect); }

    /// An offset in length scales along and across.
    Point scaled(Point offset) const {
        const Point turned = angle == 0 ? offset : rotated(offset, -angle);
        return {turned.x / length_scale, turned.y / (length_scale * aspect)};
    }
    double operator()(Point a, Point b) const {
        return signal_var * family->at(norm(scaled(a - b)));
    }
};

/// All that is assumed of a field and its sensor before any sample.
struct Prior {
    Kernel kernel;
    double noise_var = 0;
    double mean = 0;

    /// Throws unless every number is in range.
    void validate() const;
    /// The noise with a floor that keeps repeated positions from making a singular matrix.
    double safeNoiseVar() const { return std::max(noise_var, 1e-11 * kernel.signal_var); }
};

}  // namespace transect
