#include "core/model/transform.h"

namespace transect {

std::optional<Transform> Transform::logarithmFor(std::span<const Observation> observations,
                                                 std::optional<double> also) {
    const Spread values = spreadOf(observations);
    const double least = std::min(values.min, also.value_or(values.min));
    const double most = std::max(values.max, also.value_or(values.max));
    if ((least < 0 && most > 0) || values.mean == 0) return std::nullopt;
    Transform transform;
    transform.sign_ = most > 0 ? 1 : -1;
    // Values that are next to nothing would otherwise outweigh all that matters.
    constexpr double kNextToNothing = 1e-4;
    constexpr double kShiftShare = 0.02;
    const double typical = std::abs(values.mean);
    if (std::min(std::abs(least), std::abs(most)) < kNextToNothing * typical)
        transform.shift_ = kShiftShare * typical;
    return transform;
}

double Transform::forward(double value) const {
    return isLog() ? sign_ * std::log(sign_ * value + shift_) : value;
}

double Transform::slopeAt(double value) const {
    return isLog() ? 1 / (sign_ * value + shift_) : 1;
}

double Transform::back(double modelled) const {
    if (!isLog()) return modelled;
    // Its square is still a number.
    constexpr double kLargestExponent = 300;
    const double size = std::exp(std::min(kLargestExponent, sign_ * modelled)) - shift_;
    return size > 0 ? sign_ * size : 0;
}

Prediction Transform::back(Prediction modelled) const {
    if (!isLog()) return modelled;
    const std::size_t count = modelled.mean.size();
    Prediction result(count);
    result.low.resize(count);
    result.high.resize(count);
    for (std::size_t i = 0; i < count; ++i) {
        result.low[i] = back(modelled.lowAt(i));
        result.high[i] = back(modelled.highAt(i));
        // The lognormal's own moments grow without bound away from the samples. These agree with
        // them where the variance is small, and stay inside the interval where it is not.
        const double tamed = modelled.variance[i] / (1 + modelled.variance[i]);
        result.mean[i] = back(modelled.mean[i] + sign_ * tamed / 2);
        result.variance[i] = square((result.high[i] - result.low[i]) / (2 * kDeviationsFor95));
    }
    return result;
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
