#include "core/gp/mean_error.h"

#include "core/gp/linear_algebra.h"

namespace transect {

double deviationOfMeanError(const Prior& prior, const Setting& setting,
                            std::span<const Point> samples, std::span<const Point> points,
                            std::span<const double> deviations) {
    const auto scaled = [&](std::span<const Point> positions) {
        std::vector<Traits> traits;
        for (const Place& place : setting.placesOf(positions))
            traits.push_back(setting.traitsAt(place));
        ScaledPoints result(prior.kernel, points.front(), positions);
        result.setTraits(traits);
        return result;
    };
    Observations observations;
    for (const Point position : samples) observations.push_back({position});
    const ScaledPoints at_samples = scaled(samples);
    const ScaledPoints at_points = scaled(points);
    Matrix explained = at_samples.covariance(at_points);
    solveLower(observationFactor(prior, observations, at_samples), explained);
    const Matrix before = at_points.lowerCovariance();

    // Each weight turns the process's own deviation at a point into the one that is given.
    const double least_variance = 1e-9 * prior.kernel.signal_var;
    Vector weights(at_points.size());
    for (Index i = 0; i < weights.size(); ++i) {
        const double variance =
            std::max(least_variance, before(i, i) - explained.col(i).squaredNorm());
        weights[i] = deviations[i] / std::sqrt(variance) / real(points.size());
    }
    const double prior_variance = weights.dot(before.selfadjointView<Eigen::Lower>() * weights);
    return std::sqrt(std::max(0.0, prior_variance - (explained * weights).squaredNorm()));
}

}  // namespace transect
