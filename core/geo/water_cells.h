#pragma once

#include "core/geo/water_voronoi.h"

namespace transect {

/// The outlines of Voronoi cells by water, to draw. They are exact in open water for sites of one
/// speed, and else traced on a grid. For one thread.
class WaterCells {
public:
    explicit WaterCells(Region water) : water_(std::move(water)) {}

    const Region& water() const { return water_; }
    std::vector<Region> of(std::span<const WaterVoronoi::Site> sites) const;

private:
    class Tracer;

    Region water_;
    mutable std::shared_ptr<const Tracer> tracer_;
};

}  // namespace transect
