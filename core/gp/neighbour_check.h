#pragma once

#include "core/gp/setting.h"

namespace transect {

/// How a sample compares with a few others near it.
struct NeighbourCheck {
    /// Its value less what they predict.
    double error = 0;
    /// Of that error, as the model has it, with the sensor's noise.
    double deviation = 0;
    /// Its squared differences from the nearest of them, over what the model expects.
    double contrast = 1;

    double surprise() const { return square(error / deviation); }
};

/// The last of `members` is checked against the others, which come nearest first.
NeighbourCheck checkAgainstNeighbours(const Prior& prior, const Setting& setting,
                                      std::span<const Observation> members,
                                      std::span<const Place> places);

/// The weights by which values at `neighbours` predict the one at `target`, when the mean is not
/// known. They sum to 1.
struct Interpolation {
    std::vector<double> weights;
    double variance = 0;
};
Interpolation interpolationOf(const Prior& prior, Point target, std::span<const Point> neighbours);

}  // namespace transect
