#pragma once

#include "core/geo/water_cells.h"
#include "core/mission/algorithm.h"

namespace transect {

/// The robots among which water is shared, as the sites of Voronoi cells. A site's speed is a share
/// of the team's mean.
struct Partition {
    std::vector<int> robots;
    std::vector<WaterVoronoi::Site> sites;

    /// Those that have not failed, where they are now.
    static Partition of(const Setup& setup, std::span<const RobotView> team);

    std::vector<Overlay::Cell> drawn(const WaterCells& cells) const;
};

}  // namespace transect
