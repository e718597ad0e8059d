#pragma once

#include "core/geo/point_index.h"
#include "core/geo/region.h"

namespace transect {

/// A grid of nodes in the water, each linked to the neighbours that it can see. It gives rough
/// distances by water from one place to all others, for which a Router would be far too slow.
class WaterGraph {
public:
    WaterGraph(const Region& water, double nodes);

    std::size_t size() const { return nodes_.size(); }
    Point position(std::size_t node) const { return nodes_[node]; }
    double cellM() const { return grid_.cellWidth(); }

    /// The nearest node that `p` can see, or else the nearest of all.
    std::size_t nodeAt(Point p) const;

    /// To every node, on ways that stay in `box`. Infinite where there is none.
    std::vector<float> distancesFrom(std::size_t start, const Box& box) const;
    /// Those of `nodes` that are connected within `box`, in groups. All must lie in it.
    std::vector<std::vector<std::size_t>> connectedGroups(const std::vector<std::size_t>& nodes,
                                                          const Box& box) const;

private:
    struct Link {
        std::size_t to = 0;
        float length_m = 0;
    };

    void connect(const std::vector<std::size_t>& cells);

    Region water_;
    Grid grid_;
    std::vector<Point> nodes_;
    std::vector<std::vector<Link>> links_;
    PointIndex index_{{}};
};

}  // namespace transect
