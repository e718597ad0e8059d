#include "core/io/plans/autopilot_files.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "core/io/json_reader.h"

namespace transect {
namespace {

Json fencePolygons(const Polygon& fence) {
    Json polygons = Json::array();
    for (const Ring* ring : fence.rings()) {
        Json vertices = Json::array();
        // The format asks for a clockwise order.
        Ring clockwise = *ring;
        if (signedArea(clockwise) > 0) std::ranges::reverse(clockwise);
        for (const Point vertex : clockwise) vertices.push_back({vertex.y, vertex.x});
        polygons.push_back(
            {{"version", 1}, {"inclusion", ring == &fence.outer}, {"polygon", vertices}});
    }
    return polygons;
}

/// Mission Planner takes row 0 for home, and drops it, even in a fence.
std::string rowsOf(std::vector<MissionItem> items, const MissionItem& home) {
    items.insert(items.begin(), home);
    std::string text = "QGC WPL 110\n";
    int index = 0;
    for (const MissionItem& item : items) {
        const int is_current = index == 0 ? 1 : 0;
        // Mission Planner knows only the frames that have an altitude.
        const int frame =
            item.frame == MissionItem::kNoPlace ? MissionItem::kRelativeAltitude : item.frame;
        text += fmt::format("{}\t{}\t{}\t{}\t{}\t{}\t{}\t0\t{:.8f}\t{:.8f}\t0\t1\n", index,
                            is_current, frame, item.command, item.param1, item.param2, item.param3,
                            item.lon_lat.y, item.lon_lat.x);
        ++index;
    }
    return text;
}

}  // namespace

std::string groundControlPlan(const AutopilotMission& mission) {
    Json items = Json::array();
    for (const MissionItem& item : mission.items()) {
        // A waypoint leaves its heading open.
        const Json heading = item.command == MissionItem::kWaypoint ? Json() : Json(0);
        items.push_back({{"type", "SimpleItem"},
                         {"command", item.command},
                         {"frame", item.frame},
                         {"autoContinue", true},
                         {"doJumpId", items.size() + 1},
                         {"params",
                          {item.param1, item.param2, item.param3, heading, item.lon_lat.y,
                           item.lon_lat.x, 0}}});
    }
    return toReadableText(
        {{"fileType", "Plan"},
         {"version", 1},
         {"groundStation", "Transect"},
         {"mission",
          {{"version", 2},
           {"firmwareType", 3},
           {"vehicleType", 11},
           {"cruiseSpeed", mission.speed_mps},
           {"hoverSpeed", mission.speed_mps},
           {"globalPlanAltitudeMode", 1},
           {"plannedHomePosition", {mission.home.y, mission.home.x, 0}},
           {"items", items}}},
         {"geoFence",
          {{"version", 2}, {"circles", Json::array()}, {"polygons", fencePolygons(mission.fence)}}},
         {"rallyPoints", {{"version", 2}, {"points", Json::array()}}}});
}

std::string waypointsFile(const AutopilotMission& mission) {
    return rowsOf(mission.items(), mission.homeItem());
}

std::string fenceFile(const AutopilotMission& mission) {
    return rowsOf(mission.fenceItems(), mission.homeItem());
}

}  // namespace transect
