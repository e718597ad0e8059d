#pragma once

#include "core/io/survey.h"
#include "core/mission/snapshot.h"
#include "core/model/learning.h"
#include "core/workflow/project.h"

namespace transect {

/// What robots did, apart from any map of it.
struct Recording {
    Project project;
    Snapshot events;
};

/// Logs as one team, around which an area is made. Logs that do not overlap in time start together.
Recording recordingOf(const std::vector<Survey>& logs, const std::string& name, Findings& findings);

/// A survey of the project's place, in that project's frame and area.
Recording recordingIn(const Project& project, const Survey& survey, Findings& findings);

/// Plays a recording through a model, and writes the result as a mission file. With `model`, the
/// map is that of `transect-cli map`; without, it is the project's own algorithm's.
void remap(const Recording& recording, const std::optional<ModelSpec>& model,
           const std::filesystem::path& path, const Progress& progress = {});

}  // namespace transect
