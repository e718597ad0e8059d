#pragma once

#include "core/geo/point_index.h"
#include "core/geo/region.h"

namespace transect {

/// A grid of nodes in the water, each linked to the neighbours that it can see. It gives rough
/// distances by water from one place to all others, for which a Router would be far too slow.
/// Every part of the water is connected, even if by a channel that is narrower than the cells.
class WaterGraph {
public:
    struct Link {
        std::size_t to = 0;
        float length_m = 0;
    };

    WaterGraph(const Region& water, double nodes);

    std::size_t size() const { return nodes_.size(); }
    Point position(std::size_t node) const { return nodes_[node]; }
    const std::vector<Link>& linksOf(std::size_t node) const { return links_[node]; }
    double cellM() const { return grid_.cellWidth(); }

    /// The nearest node that `p` can see, or else the nearest of all.
    std::size_t nodeAt(Point p) const;

    /// To every node. Infinite in other parts of the water.
    std::vector<float> distancesFrom(std::size_t start) const;

private:
    using Group = std::vector<std::size_t>;

    void connect(const std::vector<std::size_t>& cells);
    void link(std::size_t a, std::size_t b);
    std::vector<Group> connectedGroups() const;
    /// Links each group to the rest of its part, where they are nearest.
    void bridge(std::vector<Group> groups);

    Region water_;
    Grid grid_;
    std::vector<Point> nodes_;
    std::vector<std::vector<Link>> links_;
    PointIndex index_{{}};
};

}  // namespace transect
