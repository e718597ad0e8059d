#pragma once

#include "core/geo/finding.h"
#include "core/io/project/ground.h"
#include "core/mission/scenario.h"

namespace transect {

/// When to map a project's surveys for its true field. The window maps them anyway, in the
/// background, and hands that map over. Maps and plans need no true field.
enum class SurveyedField { Now, Later };

/// A map as a true field over an area.
FieldData fieldOf(const Model& map, const Region& area, const Quantity& quantity,
                  const Progress& progress = {});

/// Reads the rasters, surveys and outlines that a scenario names, and chooses its frame.
Ground loadGround(const Scenario& scenario, SurveyedField surveyed, Findings& findings);

/// Whether both would load the same ground, pictures aside.
bool sharesGround(const Scenario& a, const Scenario& b);

/// `ground`, or a copy of it with the scenario's pictures that it lacks.
std::shared_ptr<const Ground> withPictures(std::shared_ptr<const Ground> ground,
                                           const Scenario& scenario);

}  // namespace transect
