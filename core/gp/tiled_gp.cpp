#include "core/gp/tiled_gp.h"

#include "core/base/parallel.h"
#include "core/geo/point_index.h"
#include "core/gp/exact_gp.h"
#include "core/gp/sample_tree.h"

namespace transect {
namespace {

constexpr std::size_t kInsideTile = 128;
constexpr std::size_t kPerTile = 288;
/// The blend reaches this share of a tile's longer side to either side of its edges.
constexpr double kOverlap = 0.1;

struct Tile {
    Box box;
    /// The second half follows the first. 0 for a leaf.
    std::size_t first_half = 0;

    double margin() const { return kOverlap * box.longerSide(); }
    Box support() const { return box.grown(margin()); }

    double weight(Point p) const {
        const auto ramp = [&](double depth) {
            const double t = std::clamp(0.5 + depth / (2 * margin()), 0.0, 1.0);
            return t * t * (3 - 2 * t);
        };
        return ramp(p.x - box.min.x) * ramp(box.max.x - p.x) * ramp(p.y - box.min.y) *
               ramp(box.max.y - p.y);
    }
};

class TiledGp final : public Model {
public:
    TiledGp(const Prior& prior, std::span<const Observation> observations)
        : prior_(prior), samples_(prior, observations) {
        const Box& bounds = samples_.bounds();
        tiles_.push_back({bounds.grown(0.02 * bounds.longerSide() + 1e-6)});
        for (std::size_t i = 0; i < tiles_.size(); ++i) {
            const Tile tile = tiles_[i];
            if (tile.box.longerSide() < 1e-6 ||
                samples_.countIn(tile.support(), kInsideTile) <= kInsideTile)
                continue;
            const auto axis = tile.box.width() >= tile.box.height() ? &Point::x : &Point::y;
            Box lower = tile.box;
            Box upper = tile.box;
            lower.max.*axis = upper.min.*axis = tile.box.centre().*axis;
            tiles_[i].first_half = tiles_.size();
            tiles_.insert(tiles_.end(), {Tile{lower}, Tile{upper}});
        }
    }

private:
    /// Points beyond the tiles belong to the nearest ones.
    Point placeOf(Point position) const {
        return tiles_.front().box.clamp(samples_.scaled(position));
    }

    void assign(std::size_t tile, Point place, std::size_t point,
                std::vector<std::vector<std::size_t>>& members) const {
        if (!tiles_[tile].support().contains(place)) return;
        const std::size_t half = tiles_[tile].first_half;
        if (half == 0) return members[tile].push_back(point);
        assign(half, place, point, members);
        assign(half + 1, place, point, members);
    }

    Prediction predictAt(std::span<const Point> points, const Progress& progress) const override {
        std::vector<std::vector<std::size_t>> members(tiles_.size());
        for (std::size_t i = 0; i < points.size(); ++i) assign(0, placeOf(points[i]), i, members);

        std::vector<Prediction> local(tiles_.size());
        parallelFor(tiles_.size(), progress, "Mapping", [&](std::size_t tile) {
            if (members[tile].empty()) return;
            const Observations summary = samples_.summaryFor(tiles_[tile].support(), kPerTile);
            local[tile] = exactGp(prior_, summary)->predict(pick(points, members[tile]));
        });

        Prediction result(points.size());
        std::vector<double> weights(points.size());
        for (std::size_t tile = 0; tile < tiles_.size(); ++tile) {
            for (std::size_t k = 0; k < members[tile].size(); ++k) {
                const std::size_t i = members[tile][k];
                const double weight = tiles_[tile].weight(placeOf(points[i]));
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

    Prior prior_;
    SampleTree samples_;
    std::vector<Tile> tiles_;
};

}  // namespace

ModelPtr tiledGp(const Prior& prior, std::span<const Observation> observations) {
    prior.validate();
    if (observations.empty()) return exactGp(prior, observations);
    return std::make_shared<TiledGp>(prior, observations);
}

}  // namespace transect
