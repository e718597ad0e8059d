#include "core/plan/shaping/relief.h"

#include "core/base/parallel.h"
#include "core/base/random.h"
#include "core/geo/point_index.h"

namespace transect {
namespace {

/// The true errors of maps grew about as this power of the variation around them.
constexpr double kReliefPower = 0.8;

/// The variance of the sources' values in a normal window around each point. The window widens
/// where no source is in it.
std::vector<double> variationAround(std::span<const Point> points, std::span<const Point> sources,
                                    std::span<const double> values, double least_window_m) {
    constexpr double kReachInWindows = 2.5;
    const PointIndex index(Path(sources.begin(), sources.end()));
    std::vector<double> variances(points.size());
    parallelFor(points.size(), [&](std::size_t i) {
        const double window_m = std::max(least_window_m, index.distanceToNearest(points[i]));
        double total = 0;
        double sum = 0;
        double squares = 0;
        for (const std::size_t source : index.within(points[i], kReachInWindows * window_m)) {
            const double weight =
                std::exp(-squaredDistance(points[i], sources[source]) / (2 * square(window_m)));
            // A large common offset would cost precision.
            const double rise = values[source] - values.front();
            total += weight;
            sum += weight * rise;
            squares += weight * square(rise);
        }
        variances[i] = std::max(0.0, squares / total - square(sum / total));
    });
    return variances;
}

/// No place counts for less than `calm_share` of the usual variation, since it may yet hide
/// something.
std::vector<double> factorsOf(std::vector<double> variations, double calm_share) {
    const double usual = spreadOf(variations).mean;
    for (double& variation : variations)
        variation = usual > 0 ? std::pow(variation / usual + calm_share, kReliefPower) : 1;
    return variations;
}

}  // namespace

std::vector<double> reliefFactors(std::span<const Point> points, std::span<const double> mean,
                                  const Setting& setting, double gap_m) {
    // From the middle of a gap, this takes in the tracks on both sides.
    constexpr double kWindowInGaps = 0.35;
    constexpr double kCalmShare = 0.01;
    // The model's roughness tells in part of the same thing, which must not count twice.
    constexpr double kSharedPower = 0.5;
    std::vector<double> factors =
        factorsOf(variationAround(points, points, mean, kWindowInGaps * gap_m), kCalmShare);
    for (std::size_t i = 0; i < points.size() && setting.roughness; ++i)
        factors[i] /= std::exp(kSharedPower * setting.roughness->logarithm.at(points[i]));
    // Much of a bed's relief is its bank, which a model with a shore expects.
    constexpr double kPowerWithShore = 0.5;
    for (std::size_t i = 0; i < points.size() && setting.shore; ++i)
        factors[i] = std::pow(factors[i], kPowerWithShore);
    return factors;
}

std::vector<double> unrestFactors(std::span<const Point> points,
                                  std::span<const Observation> samples, double window_m) {
    // A pattern may yet drift into calm water.
    constexpr double kCalmShare = 0.05;
    constexpr std::size_t kMostSamples = 3000;
    Path places;
    std::vector<double> values;
    // An even stride could fall in step with the robots, and keep only one of them.
    std::vector<std::size_t> order = Random(1).permutation(samples.size());
    order.resize(std::min(order.size(), kMostSamples));
    for (const std::size_t i : order) {
        places.push_back(samples[i].position);
        values.push_back(samples[i].value);
    }
    return factorsOf(variationAround(points, places, values, window_m), kCalmShare);
}

}  // namespace transect
