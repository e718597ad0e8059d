#pragma once

#include "core/geo/point.h"
#include "core/gp/covariance.h"

namespace transect {

/// The shape of a field on a larger scale than its detail, and of the same family.
struct BroadPart {
    /// Of the kernel's signal variance. At 0 there is no such part.
    double share = 0;
    /// In the kernel's length scales.
    double length = 1;
};

/// An error that readings share for a stretch of one sensor's track, as from heave or a sensor that
/// settles. It is in the samples, and not in the map.
struct TrackError {
    double variance = 0;
    double length_m = 1;
};

/// A stationary covariance function: fine detail, and perhaps a broad part.
struct Kernel {
    const Covariance* family = &squaredExponential();
    double signal_var = 1;
    /// Along the direction `angle`.
    double length_scale = 1;
    /// The length scale across that direction, as a multiple of the one along it.
    double aspect = 1;
    double angle = 0;
    BroadPart broad;

    double shortestLength() const { return length_scale * std::min(1.0, aspect); }
    double longestLength() const { return length_scale * std::max(1.0, aspect); }

    /// An offset in length scales along and across.
    Point scaled(Point offset) const {
        const Point turned = angle == 0 ? offset : rotated(offset, -angle);
        return {turned.x / length_scale, turned.y / (length_scale * aspect)};
    }
    /// At a distance in length scales.
    double correlationAt(double r) const {
        if (broad.share == 0) return family->at(r);
        return std::lerp(family->at(r), family->at(r / broad.length), broad.share);
    }
    double operator()(Point a, Point b) const {
        return signal_var * correlationAt(norm(scaled(a - b)));
    }
    /// Whether it is exp(-r²/2), for which the solvers have shortcuts.
    bool isGaussian() const { return family->isGaussian() && broad.share == 0; }
};

/// All that is assumed of a field and its sensor before any sample.
struct Prior {
    Kernel kernel;
    double noise_var = 0;
    double mean = 0;
    TrackError track;

    /// Throws unless every number is in range.
    void validate() const;
    /// The noise with a floor that keeps repeated positions from making a singular matrix.
    double safeNoiseVar() const { return std::max(noise_var, 1e-11 * kernel.signal_var); }
};

}  // namespace transect
