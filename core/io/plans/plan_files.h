#pragma once

#include <filesystem>

#include "core/io/geodata/frame.h"
#include "core/plan/plan.h"
#include "core/protocol/autopilot_mission.h"

namespace transect {

/// How much an autopilot can store. The defaults fit a Pixhawk.
struct AutopilotLimits {
    /// Home and the speed count too. A longer mission is split.
    int waypoints = 650;
    int fence_points = 70;
};

/// Whether an autopilot drives this kind of file as it is written.
bool isAutopilotFile(const std::filesystem::path& path);

/// Throws unless a plan in this frame can be written to `path`.
void checkPlanOutput(const std::filesystem::path& path, const Frame& frame);

/// One tour, with its speed and a fence around it. Throws if the frame has no place on Earth.
AutopilotMission autopilotMission(const Plan& plan, const PlannedTour& tour,
                                  const PlanRequest& request, const Frame& frame,
                                  const AutopilotLimits& limits, Warnings& warnings);

/// A plan's files, made but not yet written.
struct PlanFiles {
    struct File {
        std::filesystem::path path;
        std::string text;
        bool is_fence = false;
    };

    std::vector<File> files;
    /// They name any files of an earlier plan that these do not replace.
    Warnings warnings;

    /// All or, on a failure, none.
    void write() const;
};

/// CSV, GeoJSON, KML, GPX, QGroundControl's .plan or Mission Planner's .waypoints. The last two
/// hold one mission each, so where there are several, the robot, sortie and part go into the
/// names.
PlanFiles planFiles(const Plan& plan, const PlanRequest& request, const Frame& frame,
                    const std::filesystem::path& path, const AutopilotLimits& limits = {});

}  // namespace transect
