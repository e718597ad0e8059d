#pragma once

#include "core/mission/overlay.h"

namespace transect {

/// Where a graph's nodes are drawn: at their places on the map, or spread by springs.
class GraphLayout {
public:
    /// Nodes that were there before keep their places, so that a growing graph does not jump.
    void follow(const Overlay& graph, bool by_forces);

    /// One round of the springs, in time linear in the nodes. False once they have settled.
    bool relax(const Overlay& graph);

    const std::vector<Point>& places() const { return places_; }
    /// The length that an edge tends to.
    double unit() const { return unit_; }
    bool isByForces() const { return by_forces_; }

private:
    std::vector<Point> places_;
    bool by_forces_ = false;
    double unit_ = 1;
    /// The longest move in a round, in units. It cools.
    double heat_ = 0;
};

}  // namespace transect
