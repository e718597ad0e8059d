#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/geo/point.h"
#include "core/gp/covariance.h"

namespace transect {

class Waterway;

/// One term of a covariance: a family's correlation, at a distance that may take in place, time,
/// depth and covariates. An infinite scale means that the part does not vary with that input.
struct Part {
    /// A word for programs, such as "level" or "fading".
    std::string name;
    const Covariance* family = &matern32();
    double variance = 1;
    double length_m = kInfinity;
    double duration_s = kInfinity;
    double thickness_m = kInfinity;
    /// For each covariate, in its own deviations. Empty if the part has none.
    std::vector<double> spans;
    /// How the length differs with direction: the logarithm of a squeeze along x, and of one along
    /// the diagonal.
    std::optional<Point> grain;
    /// The velocity at which the part's pattern travels.
    std::optional<Point> drift_mps;
    /// It is an error of one sensor's readings, and so is in the samples but not in the map.
    bool is_of_track = false;

    bool changes() const { return !is_of_track && std::isfinite(duration_s); }
};

/// All that is assumed of a field which varies with more than place, and of its readings.
struct KernelSum {
    std::vector<Part> parts;
    double noise_var = 0;
    double mean = 0;
    /// How uncertain that mean is.
    double mean_var = 0;
    /// Null if land is nowhere in the way.
    std::shared_ptr<const Waterway> waterway;

    bool changes() const { return std::ranges::any_of(parts, &Part::changes); }
    bool hasDepth() const {
        return std::ranges::any_of(
            parts, [](const Part& part) { return std::isfinite(part.thickness_m); });
    }
    /// Null if there is none.
    const Part* partNamed(std::string_view name) const {
        const auto found = std::ranges::find(parts, name, &Part::name);
        return found == parts.end() ? nullptr : &*found;
    }
    /// Of the field at one place.
    double signalVar() const {
        double variance = mean_var;
        for (const Part& part : parts) variance += part.is_of_track ? 0 : part.variance;
        return variance;
    }
    double trackVar() const {
        double variance = 0;
        for (const Part& part : parts) variance += part.is_of_track ? part.variance : 0;
        return variance;
    }
    /// The noise with a floor that keeps repeated inputs from making a singular matrix.
    double safeNoiseVar() const { return std::max(noise_var, 1e-9 * signalVar()); }
};

}  // namespace transect
