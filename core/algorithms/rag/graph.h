#pragma once

#include <optional>

#include "core/algorithms/rag/node.h"
#include "core/geo/region.h"

namespace transect::rag {

/// One robot's graph, and what it covers of the water. Every query looks only nearby, so that the
/// work for a node does not grow with the area.
class Graph {
public:
    enum class Objective { Product, Quotient };

    /// `nodes` outlives it. The water is tracked in cells of `cell_m`.
    Graph(const Nodes& nodes, Region water, double cell_m, double largest_m);
    Graph(Graph&&) noexcept;
    ~Graph();

    void add(int node);
    bool knows(int node) const;
    /// In the order they became known.
    const std::vector<int>& known() const;
    std::vector<int> neighbours(int node) const;
    std::optional<int> nearest(Point p) const;

    bool isFull() const;
    std::size_t uncoveredIn(const Box& box) const;
    /// The neighbourhood constraint: all the water within half its size of the node is covered.
    bool isComplete(int node) const;

    /// Eq. 10: the best uncovered place, outside the squares that others have claimed.
    std::optional<Point> nextCentre(Point robot, Objective objective,
                                    std::span<const Box> claimed) const;

private:
    struct Data;
    std::unique_ptr<Data> data_;
};

}  // namespace transect::rag
