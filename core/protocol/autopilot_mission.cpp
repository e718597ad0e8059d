#include "core/protocol/autopilot_mission.h"

#include <span>

namespace transect {

std::vector<MissionItem> AutopilotMission::items() const {
    constexpr double kGroundSpeed = 1;
    constexpr double kSameThrottle = -1;
    std::vector<MissionItem> list;
    std::span<const Stop> ahead = stops;
    if (speed_mps > 0 && !stops.empty()) {
        // A boat begins AUTO by loitering, and drops the first item if that is a speed. The second
        // runs on the way to the first waypoint. A boat that is there already skips that too, and
        // takes the third, unless it holds there.
        const MissionItem speed{MissionItem::kChangeSpeed, MissionItem::kNoPlace, kGroundSpeed,
                                speed_mps, kSameThrottle};
        list = {speed, speed, {.lon_lat = stops.front().lon_lat}, speed};
        if (stops.front().hold_s <= 0) ahead = ahead.subspan(1);
    }
    for (const Stop& stop : ahead) {
        // ArduPilot stores a hold in whole seconds, and would round it down. The allowance keeps
        // 3 × 0.1 × 10 from becoming 4.
        const double hold_s = std::ceil(std::max(0.0, stop.hold_s - 1e-9));
        list.push_back({.param1 = hold_s, .lon_lat = stop.lon_lat});
    }
    return list;
}

std::vector<MissionItem> AutopilotMission::fenceItems() const {
    std::vector<MissionItem> list;
    for (const Ring* ring : fence.rings()) {
        const int command =
            ring == &fence.outer ? MissionItem::kInclusionVertex : MissionItem::kExclusionVertex;
        for (const Point vertex : *ring)
            list.push_back({.command = command,
                            .frame = MissionItem::kGlobalFrame,
                            .param1 = real(ring->size()),
                            .lon_lat = vertex});
    }
    return list;
}

}  // namespace transect
