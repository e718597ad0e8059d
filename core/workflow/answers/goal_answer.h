#pragma once

#include "core/mission/snapshot.h"
#include "core/model/goals/goal.h"
#include "core/workflow/answers/chance.h"

namespace transect {

/// What a map says to a goal, and how sure it is.
struct GoalAnswer {
    static GoalAnswer of(const GoalSpec& goal, const MapState& map, const Region& area);

    /// Where the field crosses the level, if there is one.
    LimitLines limit;
    /// The highest place. The circle holds nearly all of the chance that another is higher.
    std::optional<Disk> peak;
};

/// The goal's weights on the map's grid, with a mean of 1. The density may be null.
Raster weightsOn(const MapState& map, const GoalSpec& goal, const Field* density);

}  // namespace transect
