#pragma once

#include "core/base/progress.h"
#include "core/mission/snapshot.h"
#include "core/mission/world.h"

namespace transect {

double rootMeanSquareError(std::span<const double> estimate, std::span<const double> truth);

/// The model of a survey on a mission's samples. It is the same model for every algorithm.
struct BestMap {
    MapState map;
    /// Null while there are too few samples to learn from.
    std::shared_ptr<const LearnedModel> learned;

    bool changes() const;
};

/// Of a field that changes, it is the map of the snapshot's moment.
BestMap bestMap(const World& world, const Snapshot& snapshot, const Progress& progress = {});

/// The same for another snapshot of a field that changes, which learns nothing and so is quick.
MapState bestMapBy(const LearnedModel& learned, const World& world, const Snapshot& snapshot,
                   const Progress& progress = {});

/// NaN without a true field or a map.
double rmseOf(const MapState& map, const World& world, const Snapshot& snapshot);

/// The errors of the best map, which judge the routes alone. They are NaN without a true field.
struct Score {
    double rmse = kNoValue;
    /// Averaged over the mission's time. Only a field that changes has it.
    double mean_rmse = kNoValue;
};

Score scoreSamples(const World& world, const Snapshot& snapshot, const Progress& progress = {});

}  // namespace transect
