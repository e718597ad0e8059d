#pragma once

#include <array>
#include <string_view>

#include "core/geo/point.h"

namespace transect {

enum class KernelFamily { SquaredExponential, Matern52, Matern32, Exponential };

inline constexpr std::array<KernelFamily, 4> kKernelFamilies{
    KernelFamily::SquaredExponential, KernelFamily::Matern52, KernelFamily::Matern32,
    KernelFamily::Exponential};

/// "se", "matern52", "matern32" or "exponential".
std::string_view kernelName(KernelFamily family);
KernelFamily kernelNamed(std::string_view name);

/// The correlation at a distance of `r` length scales.
double correlation(KernelFamily family, double r);
/// Its derivative with respect to r²/2, which is finite at 0 for all but the exponential.
double correlationSlope(KernelFamily family, double r);

/// A stationary covariance function.
struct Kernel {
    KernelFamily family = KernelFamily::SquaredExponential;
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
        return signal_var * correlation(family, norm(scaled(a - b)));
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
