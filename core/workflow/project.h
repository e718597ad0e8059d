#pragma once

#include "core/geo/finding.h"
#include "core/io/input_file.h"
#include "core/io/project/ground.h"
#include "core/mission/scenario.h"
#include "core/mission/world.h"
#include "core/workflow/ground_loader.h"

namespace transect {

/// A scenario that has been checked and is ready to run. Cheap to copy.
struct Project {
    Scenario scenario;
    std::shared_ptr<const Ground> ground;
    WorldPtr world;
    Findings findings;

    const Frame& frame() const { return ground->frame; }
};

/// Reads the files that a scenario names, unless `earlier` has them already.
Project loadProject(Scenario scenario, const Project* earlier = nullptr,
                    SurveyedField surveyed = SurveyedField::Now);

/// For a scenario whose files have been read.
Project buildProject(Scenario scenario, std::shared_ptr<const Ground> ground,
                     const Project* earlier = nullptr);

/// The scenario of a scenario file, or one around a raster or an outline.
Scenario scenarioFrom(const InputFile& file);
/// That, loaded; or a mission file's own.
Project openProject(const InputFile& file, SurveyedField surveyed = SurveyedField::Now);

/// The same project, with a new map of its surveys as its true field.
Project withSurveyedField(Project project, FieldData field);

/// Throws at a step, a reading option or a parameter that is not known or out of range.
void checkFieldwork(const Fieldwork& fieldwork);

/// A spec in the local frame.
FieldPtr buildField(const FieldSpec& spec, const FieldData& data, const Ground& ground,
                    const Box& bounds, const Field* earlier = nullptr);

/// Keeps the parameters that the new algorithm has too.
void chooseAlgorithm(Scenario& scenario, const std::string& name);

/// Sets a parameter of the algorithm, or one of the scenario such as "fleet.speed_mps". An
/// algorithm with no accuracy bound passes over max_var with a warning.
void applySetting(Scenario& scenario, const std::string& key, std::string_view value,
                  Warnings& warnings);
/// The same for "KEY=VALUE".
void applySetting(Scenario& scenario, std::string_view assignment, Warnings& warnings);

}  // namespace transect
