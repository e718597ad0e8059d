#pragma once

#include "core/workflow/project_surveys.h"
#include "widgets/canvas/scene.h"
#include "widgets/chart/survey_facts.h"
#include "widgets/trace/trace.h"

namespace transect {

/// A project's surveys, mapped, with all that the window shows of them.
struct MappedSurveys : SurveyResult {
    Scene scene;
    std::shared_ptr<const Trace> trace;
    /// The soundings that are marked.
    Soundings flagged;
    /// The map, as a true field for simulations.
    FieldData field;
    /// How the map followed corrected positions; empty without any.
    std::string correction;
    /// Whether the samples were taken on the move.
    bool is_on_tracks = false;
};

/// On the window's grid over an area, wherever the survey is mapped.
std::shared_ptr<const MapState> mapOver(const Region& area, const FittedSurvey& survey,
                                        const Model& model, const Progress& progress);
/// A survey's map over an area, with its samples.
Scene sceneOf(const FittedSurvey& survey, const Region& area, const Progress& progress = {});
/// The bare soundings in their colours, which takes no model.
Scene sceneOfSoundings(const Project& project, const GatheredSurvey& gathered);

/// The same surveys at another moment or depth.
MappedSurveys atSlice(MappedSurveys mapped, const Slice& slice, const Progress& progress);

/// `on_read` is given a scene of the bare soundings, before they are cleaned or fitted.
MappedSurveys mapSurveys(const Project& project, SampleTables& tables, const Progress& progress,
                         const std::function<void(Scene)>& on_read = {});

}  // namespace transect
