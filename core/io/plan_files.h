#pragma once

#include <filesystem>

#include "core/io/frame.h"
#include "core/plan/plan.h"

namespace transect {

struct PlanFileOptions {
    double speed_mps = 2;
    double sample_time_s = 0;
    /// For an autopilot's file, home included. A longer mission is split.
    int most_waypoints = 650;
};

/// Throws unless a plan in this frame can be written to `path`.
void checkPlanOutput(const std::filesystem::path& path, const Frame& frame);

/// CSV, GeoJSON, KML, GPX, QGroundControl's .plan or Mission Planner's .waypoints. The last two
/// hold one mission each, so where there are several, the robot, sortie and part go into the
/// names. Returns the files written.
std::vector<std::filesystem::path> writePlan(const Plan& plan, const Frame& frame,
                                             const std::filesystem::path& path,
                                             const PlanFileOptions& options);

}  // namespace transect
