#pragma once

#include <map>
#include <string>

namespace transect::mavlink {

/// ArduPilot's ground-station failsafe listens for this system.
constexpr std::uint8_t kStationSystem = 255;
constexpr std::uint8_t kStationComponent = 190;
constexpr const char* kFailsafeParameter = "FS_GCS_ENABLE";

// The fields of a heartbeat.
constexpr int kGroundStation = 6;
constexpr int kRover = 10;
constexpr int kBoat = 11;
constexpr int kArduPilot = 3;
constexpr int kNoAutopilot = 8;
constexpr int kArmed = 128;

// Rover's modes. A copter gives the same numbers other meanings.
constexpr int kManual = 0;
constexpr int kHold = 4;
constexpr int kAuto = 10;
constexpr int kGuided = 15;

// Commands.
constexpr int kSetMode = 176;
constexpr int kChangeSpeed = 178;
constexpr int kSetMessageInterval = 511;

/// The type mask of a target that is a position alone.
constexpr int kPositionOnly = 3580;

inline std::string roverModeName(int mode) {
    static const std::map<int, std::string> names{
        {0, "MANUAL"}, {1, "ACRO"},       {3, "STEERING"}, {4, "HOLD"},         {5, "LOITER"},
        {6, "FOLLOW"}, {7, "SIMPLE"},     {8, "DOCK"},     {9, "CIRCLE"},       {10, "AUTO"},
        {11, "RTL"},   {12, "SMART_RTL"}, {15, "GUIDED"},  {16, "INITIALISING"}};
    return names.contains(mode) ? names.at(mode) : "Mode " + std::to_string(mode);
}

inline std::string fixTypeName(int type) {
    static const std::map<int, std::string> names{
        {2, "2D"},        {3, "3D"},     {4, "Differential"}, {5, "RTK float"},
        {6, "RTK fixed"}, {7, "Static"}, {8, "PPP"}};
    return names.contains(type) ? names.at(type) : "None";
}

}  // namespace transect::mavlink
