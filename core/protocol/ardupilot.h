#pragma once

#include <cmath>
#include <map>
#include <string>

#include "core/protocol/mavlink.h"

namespace transect::mavlink {

/// ArduPilot's ground-station failsafe listens for this system unless told otherwise.
constexpr std::uint8_t kStationSystem = 255;
constexpr std::uint8_t kStationComponent = 190;

// The fields of a heartbeat.
constexpr int kGroundStation = 6;
constexpr int kRover = 10;
constexpr int kBoat = 11;
constexpr int kArduPilot = 3;
constexpr int kNoAutopilot = 8;
constexpr int kArmed = 128;
constexpr int kActive = 4;
constexpr int kCritical = 5;

// Rover's modes. A copter gives the same numbers other meanings.
constexpr int kManual = 0;
constexpr int kHold = 4;
constexpr int kLoiter = 5;
constexpr int kAuto = 10;
constexpr int kReturnToLaunch = 11;
constexpr int kSmartReturn = 12;
constexpr int kGuided = 15;

// Commands.
constexpr int kSetMode = 176;
constexpr int kChangeSpeed = 178;
constexpr int kSetMissionItem = 224;
constexpr int kSetMessageInterval = 511;
// The first parameters of kSetMode and kChangeSpeed, and the results of any command.
constexpr int kCustomMode = 1;
constexpr int kGroundSpeed = 1;
constexpr int kAccepted = 0;
constexpr int kFailed = 4;

// The lists that the mission protocol carries.
constexpr int kMissionList = 0;
constexpr int kFenceList = 1;

/// The fence's bit among the sensors of SYS_STATUS.
constexpr std::uint32_t kFenceSensor = 0x100000;
// The bits of FENCE_TYPE.
constexpr std::uint32_t kHomeCircleFence = 2;
constexpr std::uint32_t kZoneFences = 4;
// The items of a fence, beside the vertices of MissionItem.
constexpr int kInclusionCircle = 5003;
constexpr int kExclusionCircle = 5004;
// The flags of EKF_STATUS_REPORT.
constexpr std::uint32_t kEkfPosition = 16;
constexpr std::uint32_t kEkfStandingStill = 128;
constexpr std::uint32_t kEkfPredictedPosition = 512;
// The functions of the outputs that steer by throttle.
constexpr int kLeftThrottle = 73;
constexpr int kRightThrottle = 74;

/// The type mask of a target that is a position alone.
constexpr int kPositionOnly = 3580;

inline bool hasBit(double mask, std::uint32_t bit) {
    return (std::llround(mask) & bit) != 0;
}

/// `attempt` counts from 1.
inline Message command(int number, double first, double second, int attempt = 1) {
    return Message(Id::CommandLong, {{"command", number},
                                     {"param1", first},
                                     {"param2", second},
                                     {"confirmation", std::min(255, attempt - 1)}});
}

/// Whether an armed rover in this mode moves with nobody at the sticks.
inline bool drivesItself(int mode) {
    constexpr int kSimple = 7;
    constexpr int kInitialising = 16;
    return mode > kHold && mode != kSimple && mode != kInitialising;
}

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
