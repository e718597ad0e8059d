#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <numbers>
#include <span>

namespace transect {

constexpr double kPi = std::numbers::pi;
constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kNoValue = std::numeric_limits<double>::quiet_NaN();

constexpr double real(std::integral auto count) {
    return static_cast<double>(count);
}
constexpr double square(double x) {
    return x * x;
}
constexpr double radians(double angle_deg) {
    return angle_deg * kPi / 180;
}
constexpr double degrees(double angle_rad) {
    return angle_rad * 180 / kPi;
}

/// Conversions that saturate, so that absurd input cannot overflow.
inline int floorToInt(double x) {
    return std::isnan(x) ? 0 : static_cast<int>(std::clamp(std::floor(x), -2e9, 2e9));
}
inline int ceilToInt(double x) {
    return -floorToInt(-x);
}
inline int roundToInt(double x) {
    return floorToInt(std::round(x));
}

/// Statistics of the finite values in a list.
struct Spread {
    std::size_t count = 0;
    double mean = kNoValue;
    double variance = kNoValue;
    double min = kNoValue;
    double max = kNoValue;

    double deviation() const { return std::sqrt(variance); }
};

inline Spread spreadOf(std::span<const double> values) {
    Spread spread;
    double mean = 0;
    double squares = 0;
    for (const double value : values) {
        if (!std::isfinite(value)) continue;
        const double step = value - mean;
        mean += step / real(++spread.count);
        squares += step * (value - mean);
        spread.min = std::fmin(spread.min, value);
        spread.max = std::fmax(spread.max, value);
    }
    if (spread.count > 0) {
        spread.mean = mean;
        spread.variance = squares / real(spread.count);
    }
    return spread;
}

/// The largest of 1, 2 or 5 times a power of ten that is at most `limit`.
inline double roundStepBelow(double limit) {
    const double power = std::pow(10.0, std::floor(std::log10(limit)));
    const double leading = limit / power;
    return power * (leading >= 5 ? 5 : leading >= 2 ? 2 : 1);
}

}  // namespace transect
