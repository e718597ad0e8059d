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

PairedDifference pairedDifference(std::span<const double> first, std::span<const double> second) {
    std::vector<double> differences;
    double wins = 0;
    for (std::size_t i = 0; i < first.size(); ++i) {
        const double difference = first[i] - second[i];
        if (!std::isfinite(difference)) continue;
        differences.push_back(difference);
        wins += difference < 0 ? 1 : difference == 0 ? 0.5 : 0;
    }
    const double count = real(differences.size());
    PairedDifference paired{averageOf(differences), wins / count};
    if (count < 2) return paired;
    const Average& average = paired.difference;
    if (average.deviation == 0) {
        paired.p = average.mean == 0 ? 1 : 0;
        return paired;
    }
    const double t = std::abs(average.mean) / average.deviation * std::sqrt(count);
    paired.p = 2 * boost::math::cdf(boost::math::complement(boost::math::students_t(count - 1), t));
    return paired;
}

std::vector<double> adjustedByHolm(std::span<const double> p_values) {
    std::vector<std::size_t> tests;
    for (std::size_t i = 0; i < p_values.size(); ++i) {
        if (!std::isnan(p_values[i])) tests.push_back(i);
    }
    std::ranges::sort(tests, {}, [&](std::size_t i) { return p_values[i]; });
    std::vector<double> adjusted(p_values.size(), kNoValue);
    double highest = 0;
    for (std::size_t rank = 0; rank < tests.size(); ++rank) {
        highest = std::max(highest, real(tests.size() - rank) * p_values[tests[rank]]);
        adjusted[tests[rank]] = std::min(1.0, highest);
    }
    return adjusted;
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
