#pragma once

#include <unordered_map>

#include "core/geo/router.h"
#include "core/route/motion.h"
#include "core/route/tour.h"

namespace transect {

/// Distances around obstacles between a list of navigable points, found when first asked for.
/// In a current, a cost is the mean time there and back, as a distance in still water. A closed
/// tour in a steady current takes just that long.
class LegCosts {
public:
    LegCosts(Router router, std::vector<Point> points, Motion motion = {});

    const std::vector<Point>& points() const { return points_; }
    double operator()(int from, int to) const;

    /// Valid for as long as this object is.
    LegCost function() const {
        return [this](int from, int to) { return (*this)(from, to); };
    }

private:
    const Router::Anchor& anchor(int point) const;
    double inStillWater(int from, int to) const;
    double inCurrent(int from, int to) const;

    Router router_;
    std::vector<Point> points_;
    Motion motion_;
    bool convex_;
    mutable std::vector<std::optional<Router::Anchor>> anchors_;
    /// The costs found so far are in one of these two.
    mutable std::vector<double> table_;
    mutable std::unordered_map<std::uint64_t, double> known_;
};

/// `goals` in the order of a short open path from `start`. All must be in one navigable part.
std::vector<Point> openPathThrough(const Router& router, Point start, std::span<const Point> goals);

}  // namespace transect
