#include "core/algorithms/refine/roughness.h"

#include "core/base/parallel.h"
#include "core/geo/point_index.h"
#include "core/gp/expert.h"

namespace transect::refine {
namespace {

/// The window's width and the shortest length scale, in lane spacings.
constexpr double kBandwidth = 0.5;
constexpr double kLength = 1.5;
/// A slope counts in part, since a front between two tracks looks like one.
constexpr double kSlopeShare = 0.35;
/// Water that looked calm from a coarse pass may still hide something.
constexpr double kCalmShare = 0.03;

/// Weighted moments of the samples around a place.
struct LocalFit {
    double total = 0;
    /// Less what a plane explains.
    double residual = 0;
};

LocalFit fitAround(Point place, const Observations& near, double bandwidth_m) {
    std::vector<double> weights;
    double mass = 0;
    Point centre;
    double mean = 0;
    for (const Observation& sample : near) {
        weights.push_back(
            std::exp(-squaredDistance(sample.position, place) / (2 * square(bandwidth_m))));
        mass += weights.back();
        centre += weights.back() * (sample.position - place);
        mean += weights.back() * sample.value;
    }
    centre = place + centre / mass;
    mean = mean / mass;
    // The ridge keeps a single straight track from implying a steep slope across it.
    double xx = 0.02 * square(bandwidth_m);
    double yy = xx;
    double xy = 0;
    Point trend;
    LocalFit fit;
    for (std::size_t i = 0; i < near.size(); ++i) {
        const double weight = weights[i] / mass;
        const Point offset = near[i].position - centre;
        const double value = near[i].value - mean;
        xx = xx + weight * offset.x * offset.x;
        xy = xy + weight * offset.x * offset.y;
        yy = yy + weight * offset.y * offset.y;
        trend += weight * value * offset;
        fit.total += weight * square(value);
    }
    const Point slope =
        Point{yy * trend.x - xy * trend.y, xx * trend.y - xy * trend.x} / (xx * yy - xy * xy);
    fit.residual = std::max(0.0, fit.total - dot(slope, trend));
    return fit;
}

}  // namespace

std::vector<Roughness> estimateRoughness(std::span<const Point> points,
                                         std::span<const Observation> samples, double spacing_m,
                                         double noise_var) {
    std::vector<Roughness> result(points.size(), {1, 2 * spacing_m});
    if (samples.size() < 10) return result;
    const Observations data = condensed(samples, std::max<std::size_t>(500, points.size() / 3));
    const PointIndex index(positionsOf(data));
    parallelChunks(points.size(), 256, [&](std::size_t first, std::size_t count) {
        for (std::size_t i = first; i < first + count; ++i) {
            const double bandwidth_m =
                std::max(kBandwidth * spacing_m, index.distanceToNearest(points[i]));
            const LocalFit fit = fitAround(
                points[i], pick(data, index.within(points[i], 3 * bandwidth_m)), bandwidth_m);
            const double variance = std::max(
                0.0, fit.residual + kSlopeShare * (fit.total - fit.residual) - noise_var / 2);
            // Where a plane explains little, the field turns within the window.
            const double smoothness = 1 - fit.residual / (fit.total + 1e-300);
            result[i] = {variance, kLength * spacing_m * (1 + 0.3 * smoothness)};
        }
    });
    double mean = 1e-300;
    for (const Roughness& roughness : result) mean += roughness.variance / real(result.size());
    for (Roughness& roughness : result) roughness.variance = roughness.variance / mean + kCalmShare;
    return result;
}

}  // namespace transect::refine
