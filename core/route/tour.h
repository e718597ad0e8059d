#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "core/base/progress.h"
#include "core/geo/point.h"

namespace transect {

/// The symmetric cost of going between two points, given by index.
using LegCost = std::function<double(int, int)>;

struct TourOptions {
    /// Straight distance if left empty. It should grow roughly with that distance.
    LegCost cost;
    /// Pairs of points that must follow one another, such as the ends of a lane. No point may be
    /// in two pairs.
    std::vector<std::pair<int, int>> fixed_legs;
    /// End anywhere, instead of returning to point 0, which then cannot be in a fixed leg.
    bool open = false;
    /// Perturbations tried for each point. At 0 the result is the first local optimum.
    double effort = 5;
    std::uint64_t seed = 1;
    Progress progress;
};

/// A short order in which to visit all points, from point 0, by chained Lin-Kernighan search.
std::vector<int> shortTour(std::span<const Point> points, const TourOptions& options = {});

/// The cost of a closed tour.
double tourCost(std::span<const int> order, const LegCost& cost);

}  // namespace transect
