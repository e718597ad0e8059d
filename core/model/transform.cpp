#include "core/model/transform.h"

#include <array>

namespace transect {

std::optional<Transform> Transform::logarithmFor(std::span<const Observation> observations,
                                                 std::optional<double> also) {
    const Spread values = spreadOf(observations);
    const double least = std::min(values.min, also.value_or(values.min));
    const double most = std::max(values.max, also.value_or(values.max));
    if ((least < 0 && most > 0) || values.mean == 0) return std::nullopt;
    Transform transform;
    transform.numbers_.kind = Kind::Log;
    transform.numbers_.sign = most > 0 ? 1 : -1;
    // Values that are next to nothing would otherwise outweigh all that matters.
    constexpr double kNextToNothing = 1e-4;
    constexpr double kShiftShare = 0.02;
    const double typical = std::abs(values.mean);
    if (std::min(std::abs(least), std::abs(most)) < kNextToNothing * typical)
        transform.numbers_.shift = kShiftShare * typical;
    return transform;
}

Transform Transform::share(double whole, double shift) {
    return Transform({.kind = Kind::Share, .shift = shift, .whole = whole});
}

Transform Transform::angleFor(std::span<const Observation> observations) {
    Point sum;
    for (const Observation& observation : observations)
        sum += direction(radians(observation.value));
    Transform transform;
    transform.numbers_.kind = Kind::Angle;
    transform.numbers_.mean_deg = degrees(angleOf(sum));
    transform.numbers_.least_deg = spreadOf(observations).min < 0 ? -180 : 0;
    double squares = 0;
    for (const Observation& observation : observations)
        squares += square(transform.forwardAlong(observation.value));
    // Arrows that point every way have a half. Less is left only by two opposite directions.
    transform.numbers_.across_share = std::max(0.5, squares / real(observations.size()));
    return transform;
}

std::string_view Transform::name() const {
    constexpr std::array kNames{"none", "log", "share", "angle"};
    return kNames.at(static_cast<std::size_t>(kind()));
}

double Transform::forward(double value) const {
    switch (kind()) {
        case Kind::Log: return numbers_.sign * std::log(numbers_.sign * value + numbers_.shift);
        case Kind::Share:
            return std::log((value + numbers_.shift) / (numbers_.whole - value + numbers_.shift));
        case Kind::Angle: return std::sin(radians(value - numbers_.mean_deg));
        case Kind::None: break;
    }
    return value;
}

double Transform::slopeAt(double value) const {
    switch (kind()) {
        case Kind::Log: return 1 / (numbers_.sign * value + numbers_.shift);
        case Kind::Share:
            return 1 / (value + numbers_.shift) + 1 / (numbers_.whole - value + numbers_.shift);
        case Kind::Angle: return radians(std::sqrt(numbers_.across_share));
        case Kind::None: break;
    }
    return 1;
}

double Transform::back(double modelled) const {
    if (isNone()) return modelled;
    if (kind() == Kind::Angle)
        return wrapped(numbers_.mean_deg + degrees(std::asin(std::clamp(modelled, -1.0, 1.0))));
    // Its square is still a number.
    constexpr double kLargestExponent = 300;
    const double power = std::exp(std::min(kLargestExponent, numbers_.sign * modelled));
    if (kind() == Kind::Share)
        return std::clamp(
            (numbers_.whole + 2 * numbers_.shift) * power / (1 + power) - numbers_.shift, 0.0,
            numbers_.whole);
    return power > numbers_.shift ? numbers_.sign * (power - numbers_.shift) : 0;
}

double Transform::meanOf(double modelled, double variance) const {
    if (kind() == Kind::Log) {
        // The lognormal's own mean grows without bound away from the samples. This agrees with
        // it where the variance is small, and stays inside the interval where it is not.
        const double tamed = variance / (1 + variance);
        return back(modelled + numbers_.sign * tamed / 2);
    }
    // Gauss and Hermite's rule of three points.
    const double step = std::sqrt(3 * variance);
    return (back(modelled - step) + 4 * back(modelled) + back(modelled + step)) / 6;
}

Prediction Transform::back(Prediction modelled) const {
    if (isNone()) return modelled;
    Prediction result(modelled.mean.size());
    for (std::size_t i = 0; i < modelled.mean.size(); ++i) {
        const double low = back(modelled.lowAt(i));
        const double high = nearestTo(low, back(modelled.highAt(i)));
        result.low.push_back(low);
        result.high.push_back(high);
        result.mean[i] = std::clamp(meanOf(modelled.mean[i], modelled.variance[i]),
                                    std::min(low, high), std::max(low, high));
        result.variance[i] = square((high - low) / (2 * kDeviationsFor95));
    }
    return result;
}

double Transform::forwardAlong(double value) const {
    return std::cos(radians(value - numbers_.mean_deg));
}

double Transform::back(double across, double along) const {
    return wrapped(numbers_.mean_deg + degrees(std::atan2(across, along)));
}

Prediction Transform::back(const Prediction& across, const Prediction& along) const {
    // All directions are then alike, and the interval holds 95 % of the circle.
    constexpr double kWidestDeg = 0.95 * 180;
    Prediction result(across.mean.size());
    for (std::size_t i = 0; i < across.mean.size(); ++i) {
        // Where neighbours disagree the mean arrow is short, and a small error turns it far.
        const double length = std::hypot(across.mean[i], along.mean[i]);
        const double turn_deg =
            degrees(std::sqrt(across.variance[i] / numbers_.across_share) / length);
        const double reach_deg = std::fmin(kWidestDeg, kDeviationsFor95 * turn_deg);
        result.mean[i] = back(across.mean[i], along.mean[i]);
        result.variance[i] = square(reach_deg / kDeviationsFor95);
        result.low.push_back(wrapped(result.mean[i] - reach_deg));
        result.high.push_back(wrapped(result.mean[i] + reach_deg));
    }
    return result;
}

double Transform::nearestTo(double other, double value) const {
    return kind() == Kind::Angle ? other + std::remainder(value - other, 360) : value;
}

double Transform::wrapped(double angle_deg) const {
    return angle_deg - 360 * std::floor((angle_deg - numbers_.least_deg) / 360);
}

bool isSkewed(std::span<const Observation> observations) {
    const Spread values = spreadOf(observations);
    double cubes = 0;
    for (const Observation& observation : observations)
        cubes += std::pow((observation.value - values.mean) / values.deviation(), 3);
    // That of a lognormal whose deviation is a quarter of its mean.
    constexpr double kLeastSkewness = 0.75;
    return (values.mean < 0 ? -cubes : cubes) > kLeastSkewness * real(observations.size());
}

}  // namespace transect
