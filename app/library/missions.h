#pragma once

#include "app/jobs/mission_flags.h"
#include "app/library/job.h"
#include "transect/run.h"

namespace transect::api {

/// Reads the options of simulateMission(). The job takes its own among them.
MissionFlags missionFlagsOf(Options options, Job& job);

Mission missionOf(const Project& project, const Snapshot& end, Report report);

}  // namespace transect::api
