#include "core/geo/waterway.h"

#include <numeric>

#include "core/base/parallel.h"
#include "core/geo/region_ops.h"

namespace transect {
namespace {

/// Enough to follow channels a hundredth as wide as a square of the same area.
constexpr double kNodes = 10'000;
/// Wide, since two pools can disagree where samples are few.
constexpr double kOverlap = 0.2;
/// A way this much longer than the straight line is no detour. The graph itself adds up to 8 %.
constexpr double kSlightBend = 1.15;
/// Nor is one that is longer by this share of a pool, such as the way round a rock.
constexpr double kSlightShare = 0.05;
constexpr double kSlightCells = 2;
constexpr double kLeastPoolCells = 8;
/// The detour to another lake, in sizes of the whole. No kernel reaches so far.
constexpr double kUnreachableSizes = 1000;

}  // namespace

std::shared_ptr<const Waterway> Waterway::of(const Region& water) {
    if (water.empty()) return nullptr;
    std::vector<Point> corners;
    for (const Segment& edge : water.edges()) corners.push_back(edge.from);
    constexpr double kConvexShare = 1 - 1e-6;
    if (water.area() >= kConvexShare * convexHull(corners).area()) return nullptr;
    auto waterway = std::make_shared<const Waterway>(water);
    return waterway->pools_.size() > 1 ? waterway : nullptr;
}

Waterway::Waterway(const Region& water)
    : water_(water), graph_(water, kNodes), pools_of_node_(graph_.size()) {
    std::vector<std::size_t> nodes(graph_.size());
    std::iota(nodes.begin(), nodes.end(), std::size_t{0});
    divide({water.bounds(), kOverlap}, nodes);
    std::vector<int> part_of;
    for (const std::size_t node : nodes) part_of.push_back(water.partAt(graph_.position(node)));
    parallelFor(pools_.size(), [&](std::size_t i) { measureDetours(pools_[i], part_of); });
}

/// It holds the node of every position that the pool has a weight at.
Box Waterway::reachOf(const SoftBox& extent) const {
    return extent.support().grown(graph_.cellM());
}

void Waterway::divide(const SoftBox& extent, const std::vector<std::size_t>& candidates) {
    const Box reach = reachOf(extent);
    std::vector<std::size_t> nodes = candidates;
    std::erase_if(nodes, [&](std::size_t node) { return !reach.contains(graph_.position(node)); });
    const bool can_divide = extent.box.longerSide() > kLeastPoolCells * graph_.cellM();
    for (const std::vector<std::size_t>& group : graph_.connectedGroups(nodes, reach)) {
        const Shape shape = shapeOf(group, extent);
        if (can_divide && shape.is_bent) {
            const auto [lower, upper] = extent.halves();
            divide(lower, group);
            divide(upper, group);
            continue;
        }
        for (const std::size_t node : group) pools_of_node_[node].push_back(pools_.size());
        // The ends of the smallest pools add nothing, and may still be bent away from each other.
        pools_.push_back(
            {extent, can_divide ? shape.lookouts : std::vector{shape.lookouts.front()}});
    }
}

double Waterway::detourOf(double way_m, std::size_t from, std::size_t to,
                          const SoftBox& extent) const {
    const double straight_m = distance(graph_.position(from), graph_.position(to));
    const double slight_m = kSlightCells * graph_.cellM() + kSlightShare * extent.box.longerSide();
    return std::max(0.0, way_m - kSlightBend * straight_m - slight_m);
}

Waterway::Shape Waterway::shapeOf(const std::vector<std::size_t>& group,
                                  const SoftBox& extent) const {
    // The centre of a U sees both its arms, so the ways from its ends are tried too.
    constexpr std::size_t kLookouts = 3;
    Shape shape;
    std::size_t start = centreOf(group);
    while (shape.lookouts.size() < kLookouts && !shape.is_bent) {
        shape.lookouts.push_back(start);
        const std::vector<float> ways = graph_.distancesFrom(start, reachOf(extent));
        shape.is_bent = std::ranges::any_of(
            group, [&](std::size_t node) { return detourOf(ways[node], start, node, extent) > 0; });
        start = std::ranges::max(group, {}, [&](std::size_t node) { return ways[node]; });
    }
    return shape;
}

std::size_t Waterway::centreOf(const std::vector<std::size_t>& group) const {
    Point sum;
    for (const std::size_t node : group) sum += graph_.position(node);
    const Point mean = sum / real(group.size());
    return std::ranges::min(
        group, {}, [&](std::size_t node) { return squaredDistance(graph_.position(node), mean); });
}

void Waterway::measureDetours(Pool& pool, const std::vector<int>& part_of) const {
    pool.detours_m.resize(graph_.size());
    for (const std::size_t lookout : pool.lookouts) {
        const std::vector<float> ways = graph_.distancesFrom(lookout, water_.bounds());
        for (std::size_t node = 0; node < graph_.size(); ++node) {
            // Water that is joined by a channel too narrow for the graph keeps its straight line.
            double detour_m =
                std::isinf(ways[node]) ? 0 : detourOf(ways[node], lookout, node, pool.extent);
            if (part_of[node] != part_of[lookout])
                detour_m = kUnreachableSizes * water_.bounds().diagonal();
            pool.detours_m[node] = std::max(pool.detours_m[node], static_cast<float>(detour_m));
        }
    }
}

std::vector<Waterway::Share> Waterway::poolsAt(Point p, std::size_t node) const {
    // A position on land, or far up a creek, goes with its node.
    const Point place = Box::around(graph_.position(node), graph_.cellM()).clamp(p);
    std::vector<Share> shares;
    double total = 0;
    for (const std::size_t pool : pools_of_node_[node]) {
        const double weight = pools_[pool].extent.weight(place);
        if (weight > 0) shares.push_back({pool, weight});
        total += weight;
    }
    if (shares.empty()) return {{pools_of_node_[node].front(), 1}};
    for (Share& share : shares) share.weight /= total;
    std::ranges::stable_sort(shares, std::greater(), &Share::weight);
    return shares;
}

}  // namespace transect
