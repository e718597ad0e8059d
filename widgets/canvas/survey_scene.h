#pragma once

#include "core/workflow/project_surveys.h"
#include "widgets/canvas/scene.h"

namespace transect {

/// A project's surveys, mapped, with all that the window shows of them.
struct MappedSurveys {
    /// A sample that its neighbours contradict, or that the user has excluded.
    struct Flagged {
        SurveyPoint sample;
        bool is_excluded = false;
    };

    GatheredSurvey gathered;
    FittedSurvey fitted;
    /// In the order of the scene's rings.
    std::vector<Flagged> flagged;
    Scene scene;
    /// The map, as a true field for simulations.
    FieldData field;
    /// How the map followed corrected positions; empty without any.
    std::string correction;
};

MappedSurveys mapSurveys(const Project& project, SampleTables& tables, const Progress& progress);

}  // namespace transect
