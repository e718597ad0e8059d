#pragma once

#include "core/base/remedy.h"
#include "core/mission/scenario.h"

namespace transect {

/// Whether it is a setting of a project's surveys or of their model. Those that would move the
/// samples, such as the coordinate system, belong to the import instead.
bool isRemedyOfProject(const Remedy& remedy);

/// `channels` has the one that is mapped of each survey. Throws at a value that does not fit.
Scenario withRemedy(Scenario scenario, const Remedy& remedy,
                    const std::vector<std::string>& channels);

/// Whether that is a survey's file, with or without its folder.
bool isNamed(const SurveySpec& survey, const std::string& name);
/// What a remedy calls one of the surveys: its file, with its folder only if it has a namesake.
std::string shortNameOf(const std::vector<SurveySpec>& surveys, std::size_t index);

}  // namespace transect
