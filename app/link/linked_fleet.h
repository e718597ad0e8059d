#pragma once

#include "app/link/station.h"
#include "core/mission/snapshot.h"

namespace transect {

/// The station's robots in the mission that it has begun, followed by any simulated ones, which
/// keep to the same clock. Its last report comes once `finishing` is set.
std::unique_ptr<Fleet> linkedFleet(std::shared_ptr<Station> station, int mission,
                                   std::shared_ptr<const std::atomic<bool>> finishing,
                                   const WorldPtr& world, const Snapshot* past);

}  // namespace transect
