#pragma once

#include "core/geo/soft_box.h"
#include "core/gp/sample_tree.h"

namespace transect {

/// Overlapping tiles over a survey, each small enough that a few hundred observations tell nearly
/// all that the survey knows of it.
class Tiling {
public:
    /// With so many to a tile, even the smoothest kernel gives the exact map to four digits.
    static constexpr std::size_t kPerFineTile = 288;

    /// A tile is solved from `per_tile` observations, of which under half lie inside it. The
    /// last two are as for a SampleTree.
    Tiling(const Prior& prior, std::span<const Observation> observations, std::size_t per_tile,
           const Region& water = {}, double stretch_m = 0);

    /// Predicts some of the points, given by their indices, from a tile's observations.
    using Solver = std::function<Prediction(const Observations&, const std::vector<std::size_t>&)>;
    /// Solves each tile that holds any of the points, and blends the results.
    Prediction predict(std::span<const Point> points, const Solver& solve,
                       const Progress& progress) const;

private:
    struct Tile {
        SoftBox extent;
        /// The second half follows the first. 0 for a leaf.
        std::size_t first_half = 0;
    };

    Point placeOf(Point position) const;
    void assign(std::size_t tile, Point place, std::size_t point,
                std::vector<std::vector<std::size_t>>& members) const;

    SampleTree samples_;
    std::size_t per_tile_;
    std::vector<Tile> tiles_;
};

}  // namespace transect
