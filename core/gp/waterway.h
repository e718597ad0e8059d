#pragma once

#include <array>

#include "core/geo/water_graph.h"

namespace transect {

/// Water, bent out of its plane so that places which land divides are far apart even in a straight
/// line. A kernel of the distance by water itself would be no covariance, but one of this is.
class Waterway {
public:
    /// Further coordinates, in metres. With one, three bays that all adjoin would need steep bends.
    using Lift = std::array<double, 3>;

    /// Null if land is nowhere in the way.
    static std::shared_ptr<const Waterway> of(const Region& water);
    explicit Waterway(const Region& water);

    const Region& water() const { return water_; }
    /// It varies smoothly in the water. A position on land goes with the nearest water.
    Lift liftAt(Point p) const;

private:
    Region water_;
    WaterGraph graph_;
    /// For each node.
    std::vector<Lift> lifts_;
};

}  // namespace transect
