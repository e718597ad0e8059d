#pragma once

#include "core/geo/point.h"

namespace transect {

/// A distance to the shore that feels all of it. Beside a straight shore it is the plain distance.
/// It is shorter in a bay and longer off a point or a small rock, as a bed's depth is, and unlike
/// the plain distance it has no crease down the middle of a lake.
class ShoreDistance {
public:
    explicit ShoreDistance(std::vector<Segment> shore);

    /// Infinite if there is no shore.
    double at(Point p) const;
    /// The plain distance.
    double toNearest(Point p) const;

private:
    /// A part of the shore: one segment, or two smaller parts.
    struct Stretch {
        Point centre;
        double radius_m = 0;
        double length_m = 0;
        /// The second half follows the first. 0 for a single segment.
        std::size_t first_half = 0;
        Segment segment;
    };

    void build(std::size_t index, std::span<Segment> segments);
    double closeness(const Stretch& stretch, Point p) const;
    void lowerToNearest(const Stretch& stretch, Point p, double& nearest_m) const;

    std::vector<Stretch> stretches_;
};

}  // namespace transect
