#include "core/study/statistics.h"

#include <boost/math/distributions/students_t.hpp>

namespace transect {

Average averageOf(std::span<const double> values) {
    const Spread spread = spreadOf(values);
    if (spread.count < 2) return {spread.count, spread.mean};
    const double count = real(spread.count);
    const double deviation = std::sqrt(spread.variance * count / (count - 1));
    const double reach = boost::math::quantile(boost::math::students_t(count - 1), 0.975) *
                         deviation / std::sqrt(count);
    return {spread.count, spread.mean, deviation, spread.mean - reach, spread.mean + reach};
}

Average geometricAverageOf(std::span<const double> values) {
    std::vector<double> logarithms;
    for (const double value : values) logarithms.push_back(std::log(value));
    const Average average = averageOf(logarithms);
    return {average.count, std::exp(average.mean), kNoValue, std::exp(average.low),
            std::exp(average.high)};
}

void Curve::add(double x, double y) {
    if (std::isfinite(y)) points.push_back({x, y});
}

double Curve::at(double x) const {
    if (points.empty()) return kNoValue;
    const auto after = std::ranges::upper_bound(points, x, {}, &Point::x);
    if (after == points.begin()) return after->y;
    const Point before = *(after - 1);
    if (after == points.end()) return before.y;
    return lerp(before, *after, (x - before.x) / (after->x - before.x)).y;
}

std::vector<double> valuesAt(std::span<const Curve> trials, double x) {
    std::vector<double> values;
    for (const Curve& trial : trials) values.push_back(trial.at(x));
    return values;
}

}  // namespace transect
