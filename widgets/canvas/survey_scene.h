#pragma once

#include "core/workflow/project_surveys.h"
#include "widgets/canvas/scene.h"

namespace transect {

/// A project's surveys, mapped, with all that the window shows of them.
struct MappedSurveys {
    struct Flagged {
        /// A doubted sample is in the map, though the model of its neighbours contradicts it.
        enum class State { Doubted, Excluded, Cleaned, Restored };

        SurveyPoint sample;
        State state = State::Doubted;
        std::string_view reason;

        bool isLeftOut() const { return state == State::Excluded || state == State::Cleaned; }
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
