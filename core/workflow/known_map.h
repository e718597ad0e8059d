#pragma once

#include "core/algorithms/growing_map.h"
#include "core/mission/snapshot.h"
#include "core/mission/world.h"

namespace transect {

/// Whether the robots of this mission each know only what has reached them.
bool hasSeparateKnowledge(const Setup& setup);

/// Maps what one robot knows by the scenario's model, at moment after moment of one mission. For
/// one thread at a time.
class KnownMap {
public:
    KnownMap(WorldPtr world, int robot);

    const WorldPtr& world() const { return world_; }
    int robot() const { return robot_; }

    /// The samples that had reached it at the last update of the map, and its own since.
    std::vector<Sample> samplesAt(const Snapshot& moment) const;
    /// It has the moment's overlay.
    MapState mapAt(const Snapshot& moment, const Progress& progress);

private:
    WorldPtr world_;
    int robot_;
    std::optional<GrowingMap> map_;
    std::size_t samples_ = 0;
};

}  // namespace transect
