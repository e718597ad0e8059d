#include "widgets/graph/graph_layout.h"

#include <utility>

namespace transect {

void GraphLayout::follow(const Overlay& graph, bool by_forces) {
    if (!by_forces || !by_forces_ || graph.nodes.size() < places_.size()) places_.clear();
    by_forces_ = by_forces;
    if (places_.size() == graph.nodes.size()) return;
    const std::size_t known = places_.size();
    std::vector<double> sizes;
    for (const Overlay::Node& node : graph.nodes) sizes.push_back(node.size_m);
    for (const Overlay::Node& node : std::span(graph.nodes).subspan(known))
        places_.push_back(node.position);
    // A new node starts beside a neighbour, wherever that has drifted to.
    for (const auto& [a, b] : graph.edges) {
        const auto [old_node, new_node] =
            std::minmax<std::size_t>({static_cast<std::size_t>(a), static_cast<std::size_t>(b)});
        if (old_node < known && new_node >= known)
            places_[new_node] =
                places_[old_node] + graph.nodes[new_node].position - graph.nodes[old_node].position;
    }
    unit_ = std::fmax(spreadOf(sizes).mean, 1e-6);
    heat_ = by_forces ? 0.3 : 0;
}

bool GraphLayout::relax(const Overlay& graph) {
    if (heat_ < 0.004 || places_.empty()) return false;
    // Nodes repel only within two units, which a grid of buckets finds.
    const Box bounds = Box::of(places_).grown(unit_);
    const Grid grid = Grid::covering(bounds, std::max(2 * unit_, bounds.longerSide() / 300));
    std::vector<std::vector<int>> buckets(grid.size());
    for (int i = 0; i < std::ssize(places_); ++i) buckets[grid.cellAt(places_[i])].push_back(i);
    std::vector<Point> forces(places_.size());
    for (int i = 0; i < std::ssize(places_); ++i) {
        grid.forCellsIn(Box::around(places_[i], 2 * unit_), [&](std::size_t cell) {
            for (const int other : buckets[cell]) {
                const Point away = places_[i] == places_[other]
                                       ? 1e-3 * direction(i)
                                       : (places_[i] - places_[other]) / unit_;
                if (other != i && dot(away, away) < 4)
                    forces[i] += (1 / dot(away, away) - 0.25) * away;
            }
        });
    }
    for (const auto& [a, b] : graph.edges) {
        const Point along = (places_[b] - places_[a]) / unit_;
        forces[a] += 0.5 * norm(along) * along;
        forces[b] += -0.5 * norm(along) * along;
    }
    for (std::size_t i = 0; i < places_.size(); ++i)
        places_[i] += unit_ * std::min(0.08, heat_ / (norm(forces[i]) + 1e-12)) * forces[i];
    heat_ *= 0.975;
    return true;
}

}  // namespace transect
