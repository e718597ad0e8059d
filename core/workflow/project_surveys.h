#pragma once

#include "core/workflow/prepared_survey.h"
#include "core/workflow/project.h"

/// How surveys come into a project, and are placed in it.
namespace transect {

/// A project's own scenario, or one with any other file as its only survey. The reading options
/// and the filters apply to each survey.
Scenario surveysIn(const InputFile& file, Settings reading, const std::vector<Step>& filters);

/// Whether a survey is of the place that the project is about.
bool isAtPlaceOf(const Project& project, const Survey& survey);

/// A new project with this survey, in a box around its samples. `read` is what `spec` gives.
Scenario scenarioAround(SurveySpec spec, const Survey& read);

/// The project's scenario with one more survey. A file that it has already is read in the new way,
/// and keeps all its steps but its filters.
Scenario withSurvey(const Project& project, SurveySpec spec, const Survey& read);
void removeSurvey(Scenario& scenario, std::size_t index);

void setOutline(Scenario& scenario, const InputFile& outline);
/// Maps another channel of the surveys, under that channel's own name.
void chooseChannel(Scenario& scenario, const std::string& channel);

bool haveSameArea(const Scenario& a, const Scenario& b);
/// Whether their surveys give the same map.
bool haveSameMap(const Scenario& a, const Scenario& b);

/// The samples in the project's frame and area. They have no model yet.
FittedSurvey placeInProject(const Project& project, const Survey& survey);

}  // namespace transect
