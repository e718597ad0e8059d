#pragma once

#include "core/mission/algorithm.h"
#include "core/mission/scenario.h"
#include "core/workflow/survey_fit.h"

namespace transect {

/// That of a project, with its saved model if it names one. `settings` take the place of the
/// project's own.
ModelSpec modelSpecOf(const Scenario& scenario, const std::optional<Settings>& settings = {});

/// `spec`, with the shore and the transform of a saved model. Throws if it states anything that the
/// model settles.
ModelSpec withModelFile(ModelSpec spec, const std::filesystem::path& file);

/// What a saved model is to be used on.
struct ModelUse {
    const Frame& frame;
    /// Of the samples or the area, in that frame.
    Box bounds;
    const Surroundings& surroundings;
    /// Empty if it is not known.
    std::string unit;
    std::vector<std::string> sensors;
};

/// `spec`, with its saved model placed, if it has one. Throws if that is of another place or unit,
/// or lacks its outline.
ModelSpec withModelPlaced(ModelSpec spec, const ModelUse& use);

/// That of a project, placed in its area.
ModelSpec modelSpecIn(const Scenario& scenario, const Frame& frame, const Setup& setup);

/// The same with the model that a project keeps, if that is of these very samples and settings.
ModelSpec withKeptModel(ModelSpec spec, const FittedSurvey& survey);

/// It changes with anything that learning depends on.
std::string fingerprintOf(const FittedSurvey& survey, const ModelSpec& spec);

void saveModel(const FittedSurvey& survey, const std::filesystem::path& path);

}  // namespace transect
