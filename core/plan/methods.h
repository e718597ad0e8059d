#pragma once

#include "core/base/parameter.h"
#include "core/plan/placement.h"
#include "core/route/lanes.h"

namespace transect {

/// A way to choose sites.
struct PlanMethod {
    std::string name;
    std::string summary;
    Parameters parameters;
    /// The sites need not meet the target yet: those that the proof lacks are added afterwards.
    std::function<Placement(const PlacementProblem&, const Arguments&, std::uint64_t seed)> place;

    /// Otherwise it spends a budget, and has no `place`.
    bool isForBound() const { return place != nullptr; }
};

/// The first is the default.
const std::vector<PlanMethod>& planMethods();
/// Throws if there is none, listing those that there are.
const PlanMethod& planMethodNamed(std::string_view name);

PlanMethod tightMethod();
PlanMethod diskCoverMethod();
PlanMethod hexMethod();
PlanMethod greedyEntropyMethod();
PlanMethod greedyInformationMethod();
PlanMethod lawnmowerMethod();
PlanMethod refineMethod();

/// From the lawnmower's parameters. Its spacing is 0 if none is given.
LanePattern lanePatternOf(const Arguments& arguments, const Region& water);

/// The widest lanes like `wanted` that meet the target with a reading every `sample_spacing_m`.
LanePattern widestLanes(const PlacementProblem& problem, const LanePattern& wanted,
                        double sample_spacing_m);

/// Readings along the pattern's pass by the shore and then along `lanes`, in the order of a sweep
/// from the depot and back.
Placement sampleLanes(const Router& router, Point depot, const LanePattern& pattern,
                      const std::vector<Segment>& lanes, double sample_spacing_m);

/// Refuses quickly if even the best lattice would need too many sites.
void checkLatticeCount(const PlacementProblem& problem);

}  // namespace transect
