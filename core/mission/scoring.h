#pragma once

#include "core/base/progress.h"
#include "core/mission/snapshot.h"
#include "core/mission/world.h"

namespace transect {

double rootMeanSquareError(std::span<const double> estimate, std::span<const double> truth);

/// The error of the map that a survey's model makes from a mission's samples. It is the same model
/// for every algorithm, so it judges the routes alone. Of a changing field, only the samples of
/// the mission's last quarter count.
double scoreSamples(const World& world, const Snapshot& snapshot, const Progress& progress = {});

}  // namespace transect
