#pragma once

#include <array>

#include "core/model/cleaning/fault.h"
#include "core/model/tracks.h"

namespace transect {

/// Student's t with four degrees of freedom, since rough ground and real sensors have heavy tails.
inline double missDensity(double miss, double variance) {
    const double widened = 1 + square(miss) / (4 * variance);
    return 0.375 / (square(widened) * std::sqrt(widened * variance));
}

/// Cauchy's, for which nothing is too far off.
inline double wildDensity(double miss, double width) {
    return width / (kPi * (square(width) + square(miss)));
}

/// What is known of a survey's true values as a whole.
struct Surveyed {
    bool is_depth = false;
    double middle = 0;
    /// As it would be without a few wild ones.
    double deviation = 0;
    /// The deviation of the noise, once that is known.
    double noise = 0;

    static Surveyed of(const std::vector<double>& values, bool is_depth);

    /// A smaller error does a map no harm, and is not worth the risk of losing a true reading.
    double leastError() const { return std::max(0.1 * deviation, 2 * noise); }
    /// Values so near each other may be one code.
    double codeWidth() const { return leastError() / 2; }
    /// How far a wall or a false reading typically leaps. A flat bed has those too.
    double leap() const {
        return std::max({deviation, 15 * noise, is_depth ? std::abs(middle) / 2 : 0});
    }
};

/// What the field is expected to read, with the noise.
struct ExpectedReading {
    double value = 0;
    double variance = 0;
};

/// A reading, or several with one value in a row, and what is made of it.
struct Ping {
    double value = 0;
    /// Before any correction.
    bool is_zero = false;
    /// From the true readings around it.
    ExpectedReading field;
    double chance_false = 0;

    bool isFalse() const { return chance_false > 0.5; }
    double height() const { return value - field.value; }
};

/// What false readings are like: zero, near the surface, a multiple of the depth, a code that comes
/// again and again, or anything at all. The share of each is learned.
class FalseKinds {
public:
    explicit FalseKinds(const Surveyed& surveyed);

    /// From false readings that each begin a run, or leap within one. What is common among the true
    /// values is no code.
    void learn(std::span<const Ping> examples, std::vector<double> true_values = {});

    /// The density of a false reading is the sum of these two. Only the second is quick.
    double densityAnywhere(const Ping& ping) const;
    double densityAsEcho(double value, const ExpectedReading& field) const;
    double echoShare() const { return shares_[kEcho]; }
    /// A value that begins many of the runs of false readings. NaN if none does.
    double commonestCode() const;

    /// The likeliest kind. Anything at all is a spike.
    Fault kindOf(const Ping& ping) const;

private:
    enum Kind { kZero, kSurface, kEcho, kCode, kAnything, kKinds };
    using ByKind = std::array<double, kKinds>;

    ByKind densitiesOf(const Ping& ping) const;
    /// How many of the examples have this value.
    double countLike(double value) const;

    Surveyed surveyed_;
    ByKind shares_{};
    /// Those of the examples' values that may be codes, in rising order, and how many there were in
    /// all.
    std::vector<double> seen_;
    double seen_count_ = 0;
};

}  // namespace transect
