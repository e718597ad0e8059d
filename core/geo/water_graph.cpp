#include "core/geo/water_graph.h"

#include <utility>

namespace transect {
namespace {

/// A thin, winding river fills little of its box, which would need too many cells.
constexpr double kMostCells = 2e6;
/// Fewer nodes than this, cut off from the rest, lie in a creek that is narrower than the cells.
constexpr std::size_t kLeastInGroup = 8;

}  // namespace

WaterGraph::WaterGraph(const Region& water, double nodes) : water_(water) {
    const Box& bounds = water.bounds();
    const double box_area = bounds.width() * bounds.height();
    grid_ = Grid::withCells(bounds, std::min(kMostCells, nodes * box_area / water.area()));
    const std::vector<std::size_t> cells = water.cellsOf(grid_);
    connect(cells);

    std::vector<std::size_t> kept;
    for (const Group& group : connectedGroups()) {
        if (group.size() >= kLeastInGroup) kept.insert(kept.end(), group.begin(), group.end());
    }
    std::ranges::sort(kept);
    if (kept.size() < size()) connect(pick(cells, kept));
    bridge(connectedGroups());
    index_ = PointIndex(nodes_);
}

void WaterGraph::connect(const std::vector<std::size_t>& cells) {
    std::vector<int> node_in(grid_.size(), -1);
    nodes_.clear();
    for (const std::size_t cell : cells) {
        node_in[cell] = static_cast<int>(nodes_.size());
        nodes_.push_back(grid_.centre(cell));
    }
    links_.assign(size(), {});
    for (std::size_t node = 0; node < size(); ++node) {
        const Point p = nodes_[node];
        const Point reach{grid_.cellWidth(), grid_.cellHeight()};
        grid_.forCellsIn({p - reach, p + reach}, [&](std::size_t cell) {
            if (node_in[cell] <= static_cast<int>(node)) return;
            const auto other = static_cast<std::size_t>(node_in[cell]);
            if (water_.isClear(p, nodes_[other])) link(node, other);
        });
    }
}

void WaterGraph::link(std::size_t a, std::size_t b) {
    const auto length_m = static_cast<float>(distance(nodes_[a], nodes_[b]));
    links_[a].push_back({b, length_m});
    links_[b].push_back({a, length_m});
}

void WaterGraph::bridge(std::vector<Group> groups) {
    // The smallest group joins another, until each part has one left.
    while (groups.size() > 1) {
        std::ranges::stable_sort(groups, std::greater(), &Group::size);
        const Group smallest = std::move(groups.back());
        groups.pop_back();
        const int part = water_.partAt(nodes_[smallest.front()]);
        const PointIndex index(pick(nodes_, smallest));
        Group* nearest_group = nullptr;
        std::size_t nearest = 0;
        double least_m = kInfinity;
        for (Group& group : groups) {
            if (water_.partAt(nodes_[group.front()]) != part) continue;
            for (const std::size_t node : group) {
                const double apart_m = index.distanceToNearest(nodes_[node]);
                if (apart_m >= least_m) continue;
                nearest_group = &group;
                nearest = node;
                least_m = apart_m;
            }
        }
        if (!nearest_group) continue;
        link(nearest, smallest[index.nearest(nodes_[nearest], 1).front()]);
        nearest_group->insert(nearest_group->end(), smallest.begin(), smallest.end());
    }
}

std::size_t WaterGraph::nodeAt(Point p) const {
    const std::size_t nearest = index_.nearest(p, 1).front();
    if (!water_.bounds().contains(p) || water_.isClear(p, nodes_[nearest])) return nearest;
    constexpr std::size_t kTried = 8;
    for (const std::size_t node : index_.nearest(p, kTried)) {
        if (water_.isClear(p, nodes_[node])) return node;
    }
    return nearest;
}

std::vector<float> WaterGraph::distancesFrom(std::size_t start) const {
    std::vector<float> distances(size(), std::numeric_limits<float>::infinity());
    // No link is shorter than a bucket is wide, so the nodes of one bucket cannot shorten each
    // other's ways, and need no order. That is three times as quick as a heap.
    const double bucket_m = 0.99 * std::min(grid_.cellWidth(), grid_.cellHeight());
    std::vector<std::vector<std::size_t>> buckets{{start}};
    std::vector<bool> is_settled(size());
    distances[start] = 0;
    for (std::size_t bucket = 0; bucket < buckets.size(); ++bucket) {
        for (const std::size_t node : std::exchange(buckets[bucket], {})) {
            if (is_settled[node]) continue;
            is_settled[node] = true;
            for (const Link& link : links_[node]) {
                const float further = distances[node] + link.length_m;
                if (further >= distances[link.to]) continue;
                distances[link.to] = further;
                const auto later = static_cast<std::size_t>(further / bucket_m);
                if (later >= buckets.size()) buckets.resize(later + 1);
                buckets[later].push_back(link.to);
            }
        }
    }
    return distances;
}

std::vector<WaterGraph::Group> WaterGraph::connectedGroups() const {
    std::vector<Group> groups;
    std::vector<bool> is_seen(size());
    for (std::size_t first = 0; first < size(); ++first) {
        if (is_seen[first]) continue;
        is_seen[first] = true;
        Group& group = groups.emplace_back(1, first);
        for (std::size_t i = 0; i < group.size(); ++i) {
            for (const Link& link : links_[group[i]]) {
                if (is_seen[link.to]) continue;
                is_seen[link.to] = true;
                group.push_back(link.to);
            }
        }
    }
    return groups;
}

}  // namespace transect
