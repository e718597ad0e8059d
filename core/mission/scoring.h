#pragma once

#include "core/base/progress.h"
#include "core/mission/snapshot.h"
#include "core/mission/world.h"

namespace transect {

double rootMeanSquareError(std::span<const double> estimate, std::span<const double> truth);

/// A mission's best map: the model of a survey on its samples. It is the same model for every
/// algorithm. Of a changing field, only the samples of the mission's last quarter count.
MapState bestMap(const World& world, const Snapshot& snapshot, const Progress& progress = {});

/// NaN without a true field or a map.
double rmseOf(const MapState& map, const World& world, const Snapshot& snapshot);

/// The error of the best map, which judges the routes alone.
double scoreSamples(const World& world, const Snapshot& snapshot, const Progress& progress = {});

}  // namespace transect
