#pragma once

#include "core/route/ability.h"
#include "core/route/leg_costs.h"

namespace transect {

/// Closed tours for a team. Point 0 of `costs` is the depot, and the rest are sites.
struct TeamProblem {
    const LegCosts& costs;
    /// For each point: the distance that a robot could have driven while it measures there.
    std::vector<double> service_m;
    int robots = 1;
    /// The longest sortie.
    double range_m = kInfinity;
    std::uint64_t seed = 1;
    Progress progress;
    /// The longest sortie with its measuring, as the distance that could be driven in that time.
    double endurance_m = kInfinity;
    /// One for each robot, or none if they are alike. A speed is a share of the one that the
    /// service and the endurance are given for, and a range is for all of a robot's sorties.
    std::vector<Ability> abilities;
};

/// Sites in the order visited, from the depot and back.
using Sortie = std::vector<int>;
/// Each robot's sorties.
using TeamTours = std::vector<std::vector<Sortie>>;

/// The least makespan that local search finds.
TeamTours planTeamTours(const TeamProblem& problem);

/// The least makespan that keeps the sites in the given order.
TeamTours splitInOrder(const TeamProblem& problem, std::span<const int> order);

/// Suryan and Tokekar's Algorithm 3, after Frederickson, Hecht and Kim.
TeamTours splitByThresholds(const TeamProblem& problem, std::span<const int> order);

}  // namespace transect
