#pragma once

#include "core/geo/soft_box.h"
#include "core/geo/water_graph.h"

namespace transect {

/// Water, cut into overlapping pools. Within a pool no land makes the way much longer than the
/// straight line, and each pool knows how much longer the way is from it to everywhere else.
class Waterway {
public:
    /// Null if land is nowhere in the way.
    static std::shared_ptr<const Waterway> of(const Region& water);
    explicit Waterway(const Region& water);

    const Region& water() const { return water_; }
    /// What stands for a position in the calls below.
    std::size_t nodeAt(Point p) const { return graph_.nodeAt(p); }

    struct Share {
        std::size_t pool = 0;
        double weight = 0;
    };
    /// The pools that hold a position, heaviest first. Their weights sum to 1.
    std::vector<Share> poolsAt(Point p, std::size_t node) const;

    /// How much land lengthens the way from a pool to a node. It is 0 for a slight bend.
    double detourM(std::size_t pool, std::size_t node) const {
        return pools_[pool].detours_m[node];
    }

private:
    struct Pool {
        SoftBox extent;
        /// Its centre and its two ends. A detour from any of them counts.
        std::vector<std::size_t> lookouts;
        std::vector<float> detours_m;
    };
    struct Shape {
        std::vector<std::size_t> lookouts;
        bool is_bent = false;
    };

    void divide(const SoftBox& extent, const std::vector<std::size_t>& candidates);
    double detourOf(double way_m, std::size_t from, std::size_t to, const SoftBox& extent) const;
    Shape shapeOf(const std::vector<std::size_t>& group, const SoftBox& extent) const;
    std::size_t centreOf(const std::vector<std::size_t>& group) const;
    Box reachOf(const SoftBox& extent) const;
    void measureDetours(Pool& pool, const std::vector<int>& part_of) const;

    Region water_;
    WaterGraph graph_;
    std::vector<Pool> pools_;
    std::vector<std::vector<std::size_t>> pools_of_node_;
};

}  // namespace transect
