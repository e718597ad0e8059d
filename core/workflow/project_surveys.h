#pragma once

#include "core/workflow/prepared_survey.h"
#include "core/workflow/project.h"

/// How surveys come into a project, and are placed in it.
namespace transect {

/// A project's own scenario, or one with any other file as its only survey. The reading options
/// and the steps apply to each survey, in place of those that a project has saved. A step that
/// describes a file may name the one survey that it is for, as its `file`.
Scenario surveysIn(const InputFile& file, Settings reading, const std::vector<Step>& steps);

/// The same for any files and folders. `tables` keeps those that had to be read.
Scenario surveysIn(const std::vector<std::string>& names, const SurveySpec& how,
                   SampleTables& tables, Findings& findings, const Progress& progress = {});

/// Whether a survey is of the place that the project is about.
bool isAtPlaceOf(const Project& project, const Survey& survey);

/// A new project with these surveys, in a box around their samples. `read` is what they give.
Scenario scenarioAround(std::vector<SurveySpec> specs, const Survey& read);

/// The project's scenario with more surveys. A file that it has already is read in the new way,
/// and keeps all its steps but its filters.
Scenario withSurveys(const Project& project, std::vector<SurveySpec> specs, const Survey& read);
void removeSurvey(Scenario& scenario, std::size_t index);

/// The first step of that kind that any survey has; null if none has. `channels` has the one that
/// is mapped of each survey.
const Step* sharedStep(const Scenario& scenario, const std::string& kind,
                       const std::vector<std::string>& channels);
/// Gives every survey this step in place of its own of that kind, or without one takes those away.
void setSharedStep(Scenario& scenario, const std::string& kind, const std::optional<Step>& step,
                   const std::vector<std::string>& channels);
/// Without the steps that correct values, times or positions, and with the levels as they are.
Scenario withoutCorrections(Scenario scenario);

void setOutline(Scenario& scenario, const InputFile& outline);
/// Maps another channel of the surveys, under that channel's own name.
void chooseChannel(Scenario& scenario, const std::string& channel);

bool haveSameArea(const Scenario& a, const Scenario& b);
/// Whether their surveys give the same map.
bool haveSameMap(const Scenario& a, const Scenario& b);

/// The samples in the project's frame and area. They have no model yet.
FittedSurvey placeInProject(const Project& project, const Survey& survey);

}  // namespace transect
