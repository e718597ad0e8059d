#include "core/gp/tiling.h"

#include "core/base/parallel.h"

namespace transect {
namespace {

constexpr double kOverlap = 0.1;

std::size_t observationsPerTile(const Prior& prior, const Setting& setting) {
    // With so many, even the smoothest kernel gives the exact map to four digits.
    constexpr std::size_t kUsual = 288;
    // Half as many halve a lake's time, and change the error on real beds by a thousandth.
    const bool is_lake = setting.waterway && !prior.kernel.family->isGaussian();
    return is_lake ? kUsual / 2 : kUsual;
}

}  // namespace

Tiling::Tiling(const Prior& prior, const Setting& setting,
               std::span<const Observation> observations)
    : samples_(prior, setting, observations), per_tile_(observationsPerTile(prior, setting)) {
    const std::size_t most_inside = per_tile_ * 4 / 9;
    const Box& bounds = samples_.bounds();
    tiles_.push_back({{bounds.grown(0.02 * bounds.longerSide() + 1e-6), kOverlap}});
    for (std::size_t i = 0; i < tiles_.size(); ++i) {
        const SoftBox extent = tiles_[i].extent;
        if (extent.box.longerSide() < 1e-6 ||
            samples_.countIn(extent.support(), most_inside) <= most_inside)
            continue;
        const auto [lower, upper] = extent.halves();
        tiles_[i].first_half = tiles_.size();
        tiles_.insert(tiles_.end(), {Tile{lower}, Tile{upper}});
    }
}

/// Points beyond the tiles belong to the nearest ones.
Point Tiling::placeOf(Point position) const {
    return tiles_.front().extent.box.clamp(samples_.scaled(position));
}

void Tiling::assign(std::size_t tile, Point place, std::size_t point,
                    std::vector<std::vector<std::size_t>>& members) const {
    if (!tiles_[tile].extent.support().contains(place)) return;
    const std::size_t half = tiles_[tile].first_half;
    if (half == 0) return members[tile].push_back(point);
    assign(half, place, point, members);
    assign(half + 1, place, point, members);
}

Prediction Tiling::predict(std::span<const Point> points, const Solver& solve,
                           const Progress& progress) const {
    std::vector<std::vector<std::size_t>> members(tiles_.size());
    for (std::size_t i = 0; i < points.size(); ++i) assign(0, placeOf(points[i]), i, members);

    std::vector<Prediction> local(tiles_.size());
    parallelFor(tiles_.size(), progress, "Mapping", [&](std::size_t tile) {
        if (members[tile].empty()) return;
        const Observations summary = samples_.summaryFor(tiles_[tile].extent.support(), per_tile_);
        local[tile] = solve(summary, members[tile]);
    });

    Prediction result(points.size());
    std::vector<double> weights(points.size());
    for (std::size_t tile = 0; tile < tiles_.size(); ++tile) {
        for (std::size_t k = 0; k < members[tile].size(); ++k) {
            const std::size_t i = members[tile][k];
            const double weight = tiles_[tile].extent.weight(placeOf(points[i]));
            weights[i] += weight;
            result.mean[i] += weight * local[tile].mean[k];
            result.variance[i] += weight * local[tile].variance[k];
        }
    }
    for (std::size_t i = 0; i < points.size(); ++i) {
        result.mean[i] /= weights[i];
        result.variance[i] /= weights[i];
    }
    return result;
}

}  // namespace transect
