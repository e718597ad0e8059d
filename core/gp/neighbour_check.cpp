#include "core/gp/neighbour_check.h"

#include "core/gp/linear_algebra.h"

namespace transect {

NeighbourCheck checkAgainstNeighbours(const Prior& prior, const Setting& setting,
                                      std::span<const Observation> members,
                                      std::span<const Place> places) {
    const ScaledPoints points(prior.kernel, members.back().position, places, setting);
    const Index last = points.size() - 1;
    Vector values(points.size());
    for (Index i = 0; i <= last; ++i)
        values[i] = members[i].value - setting.meanAt(places[i], prior.mean);

    // Enough to reach past a track's own samples to the next track.
    constexpr Index kContrasted = 5;
    Vector covariances(points.size());
    points.column(points, last, covariances.data());
    const Vector variances = points.variances();
    const auto varianceOf = [&](Index i) {
        return variances[i] + prior.safeNoiseVar() / members[i].count + prior.track.variance;
    };
    double found = 0;
    double expected = 0;
    for (Index i = 0; i < std::min(last, kContrasted); ++i) {
        found += square(values[i] - values[last]);
        expected += varianceOf(i) + varianceOf(last) - 2 * covariances[i];
    }

    const Matrix factor = observationFactor(prior, members, points);
    solveLower(factor, values);
    const double deviation = factor(last, last);
    return {values[last] * deviation, deviation, expected > 0 ? found / expected : 1};
}

Interpolation interpolationOf(const Prior& prior, Point target, std::span<const Point> neighbours) {
    Observations sites;
    for (const Point p : neighbours) sites.push_back({p});
    const Matrix factor = observationFactor(prior, sites);
    Vector shared = covariance(prior.kernel, neighbours, {&target, 1});
    Vector ones = Vector::Ones(shared.size());
    solveLower(factor, shared);
    solveLower(factor, ones);
    // What the weights lack of 1 goes to the best estimate of the mean.
    const double lacking = 1 - shared.dot(ones);
    const double variance =
        prior.kernel.signal_var - shared.squaredNorm() + square(lacking) / ones.squaredNorm();
    Vector weights = shared + lacking / ones.squaredNorm() * ones;
    solveLowerTransposed(factor, weights);
    return {{weights.begin(), weights.end()}, std::max(0.0, variance)};
}

}  // namespace transect
