#pragma once

#include "core/base/error.h"
#include "core/io/project/ground.h"
#include "core/mission/scenario.h"

namespace transect {

/// Reads the rasters, surveys and outlines that a scenario names, and chooses its frame.
Ground loadGround(const Scenario& scenario, Warnings& warnings);

/// Whether both would load the same ground, pictures aside.
bool sharesGround(const Scenario& a, const Scenario& b);

/// `ground`, or a copy of it with the scenario's pictures that it lacks.
std::shared_ptr<const Ground> withPictures(std::shared_ptr<const Ground> ground,
                                           const Scenario& scenario);

}  // namespace transect
