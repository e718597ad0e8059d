#pragma once

#include "core/plan/plan.h"

/// No proof exists for a model with a shore, ways through the water and local scales. So a plan
/// from earlier samples is checked on a grid, against the very model that maps them.
namespace transect {

/// The largest variance that the request's posterior has on a grid over `area`, with the sites
/// added.
double largestVarianceOnGrid(const PlanRequest& request, const Region& area,
                             const Observations& sites, const Progress& progress);

/// The variance that no sites can lower. On rough ground, some of the field's detail is finer than
/// any readings are close.
std::vector<double> leastVarianceAt(const PlanRequest& request, std::span<const Point> points,
                                    const Progress& progress);

/// What a grid shows of a plan.
struct GridVerdict {
    double largest_variance = 0;
    /// Where no sites at all would meet the bound.
    std::vector<Point> hopeless;
};

/// Adds sites of `count` readings where that variance is over the bound, for as long as they help
/// and there are fewer than `most`.
GridVerdict completeOnGrid(const PlanRequest& request, const Region& area, Observations& sites,
                           double count, std::size_t most, const Progress& progress);

}  // namespace transect
