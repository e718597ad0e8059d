#pragma once

#include "core/geo/point.h"

namespace transect {

/// A mean over trials, with its 95 % confidence interval by Student's t.
struct Average {
    std::size_t count = 0;
    double mean = kNoValue;
    /// These three are NaN for fewer than two trials.
    double deviation = kNoValue;
    double low = kNoValue;
    double high = kNoValue;
};

/// Of the finite values.
Average averageOf(std::span<const double> values);
/// The same on logarithms, for figures that span decades. It has no deviation.
Average geometricAverageOf(std::span<const double> values);

/// Of two methods that have had the same trials.
struct PairedDifference {
    /// Of the first less the second, over the trials in which both are finite.
    Average difference;
    /// The share of those in which the first is less. A tie counts half.
    double win_rate = kNoValue;
    /// Two-sided, by Student's t for pairs. NaN for fewer than two.
    double p = kNoValue;
};

PairedDifference pairedDifference(std::span<const double> first, std::span<const double> second);

/// Holm's adjustment. The chance that any adjusted value falls under a level by mere chance is at
/// most that level. A NaN stays, and does not count as a test.
std::vector<double> adjustedByHolm(std::span<const double> p_values);

/// One trial's figure along a rising x.
struct Curve {
    std::vector<Point> points;

    /// Passes over a value that is not finite.
    void add(double x, double y);
    /// Linear between the points, and level beyond them. NaN if there are none.
    double at(double x) const;
};

/// Each trial's value there.
std::vector<double> valuesAt(std::span<const Curve> trials, double x);

}  // namespace transect
