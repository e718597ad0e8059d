#pragma once

#include "core/gp/model.h"

namespace transect::refine {

/// The field's amplitude and length scale around one place, and so the error to expect there.
struct Roughness {
    double variance = 1;
    double length_m = 1;

    /// The expected squared error at `gap_m` from the nearest track.
    double error(double gap_m) const {
        return variance * std::pow(gap_m / length_m, kExponent) / (1 + gap_m / length_m);
    }
    /// Its slope with respect to the squared gap.
    double pull(double gap_m) const {
        return error(gap_m) * (kExponent - gap_m / (length_m + gap_m)) / (2 * square(gap_m));
    }

    static constexpr double kExponent = 3;
};

/// A model whose scale and amplitude vary in space, from the samples around each point.
/// `spacing_m` is that of the lanes which the whole budget would buy.
std::vector<Roughness> estimateRoughness(std::span<const Point> points,
                                         std::span<const Observation> samples, double spacing_m,
                                         double noise_var);

}  // namespace transect::refine
