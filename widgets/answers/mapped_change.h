#pragma once

#include "widgets/canvas/survey_scene.h"

namespace transect {

/// The change between a project's surveys, with all that the window shows of it.
struct MappedChange : SurveyResult {
    Scene difference;
    /// Each survey's own map, on one grid.
    std::shared_ptr<const MapState> before;
    std::shared_ptr<const MapState> after;

    /// The earlier survey to the west of `x`, and the later to the east, in the same colours.
    Scene swipedAt(double x) const;
};

/// `mapped` is the project's map of all its surveys as one.
MappedChange mapChange(const Project& project, const MappedSurveys& mapped, SampleTables& tables,
                       const Progress& progress);

}  // namespace transect
