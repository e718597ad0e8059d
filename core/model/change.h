#pragma once

#include "core/gp/kernel_sum.h"
#include "core/gp/model.h"

namespace transect {

struct SumData;
using WaterwayPtr = std::shared_ptr<const Waterway>;

/// Whether every reading has a time, and they are not all the same.
bool haveTimes(std::span<const Observation> readings);
/// The same for depths.
bool haveDepths(std::span<const Observation> readings);

/// Where learning begins for a field that does not change: parts that vary with place, and with
/// depth if the readings have depths.
KernelSum stillGuess(std::span<const Observation> readings, WaterwayPtr waterway = {});

/// A quick look at whether readings are far likelier if the field changes while they are taken.
bool seemsToChange(std::span<const Observation> readings, const WaterwayPtr& waterway = {});
/// The same for whether it varies with their depths.
bool seemsLayered(std::span<const Observation> readings);
/// Two readings of nearly one place, the second much later. Such pairs tell time from place.
struct Revisit {
    std::size_t first = 0;
    std::size_t second = 0;
};
/// Some of them, if there are very many.
std::vector<Revisit> revisitsAmong(std::span<const Observation> readings);
/// Whether the values rise or fall along one steady run, which may be the place's doing or the
/// time's.
bool hasTrendOnOneRun(std::span<const Observation> readings);

/// Learns a field that changes: a level that all places share, and patterns that fade and may
/// drift. A current is the first guess of that drift.
KernelSum learnChange(std::span<const Observation> readings, Point current_mps,
                      const Progress& progress = {}, const WaterwayPtr& waterway = {});
/// Learns a field that varies with place and depth alone.
KernelSum learnLayers(std::span<const Observation> readings, const Progress& progress,
                      const WaterwayPtr& waterway);

/// Learns all of a kernel's numbers, and leaves out the parts that the readings do not ask for.
KernelSum learnedInFull(const KernelSum& start, const SumData& data, const Progress& progress);

}  // namespace transect
