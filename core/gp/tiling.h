#pragma once

#include "core/geo/soft_box.h"
#include "core/gp/sample_tree.h"

namespace transect {

/// Overlapping tiles over a survey, each small enough that a few hundred observations tell nearly
/// all that the survey knows of it.
class Tiling {
public:
    Tiling(const Prior& prior, const Setting& setting, std::span<const Observation> observations);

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
    /// A tile is solved from so many observations, of which under half lie inside it.
    std::size_t per_tile_;
    std::vector<Tile> tiles_;
};

}  // namespace transect
