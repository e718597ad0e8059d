#pragma once

#include "core/geo/region.h"

namespace transect {

/// How far a real boat's routes keep from land unless the user says otherwise. A rudder boat strays
/// up to 3.6 m from its leg in a turn.
constexpr double kRealClearanceM = 4;

/// One row of a mission or a fence, as MAVLink and the ground stations' files have it.
struct MissionItem {
    static constexpr int kWaypoint = 16;
    static constexpr int kChangeSpeed = 178;
    static constexpr int kInclusionVertex = 5001;
    static constexpr int kExclusionVertex = 5002;

    static constexpr int kGlobalFrame = 0;
    static constexpr int kNoPlace = 2;
    static constexpr int kRelativeAltitude = 3;

    int command = kWaypoint;
    int frame = kRelativeAltitude;
    double param1 = 0;
    double param2 = 0;
    double param3 = 0;
    Point lon_lat;
};

/// What an autopilot needs to drive a tour by itself, in longitude and latitude. Files and uploads
/// are both made from it.
struct AutopilotMission {
    struct Stop {
        Point lon_lat;
        double hold_s = 0;
    };

    Point home;
    /// Zero leaves the vehicle's own.
    double speed_mps = 0;
    std::vector<Stop> stops;
    /// Empty leaves the vehicle's own.
    Polygon fence;

    /// Without home, which is not driven to.
    std::vector<MissionItem> items() const;
    MissionItem homeItem() const { return {.frame = MissionItem::kGlobalFrame, .lon_lat = home}; }
    std::vector<MissionItem> fenceItems() const;
};

}  // namespace transect
