#pragma once

#include "core/plan/shaping/route_shaper.h"

namespace transect::refine {

/// Lanes that a team drives in two passes: every other one, and then those between.
class AlternateLanes {
public:
    /// As many as fit, if each pass is to take half of each robot's `range_m`.
    AlternateLanes(Router router, std::span<const Point> starts, double range_m, double angle);

    /// `pass` is 0 or 1.
    Paths pathsOf(int pass, std::span<const Point> starts) const;

private:
    Router router_;
    double angle_;
    double spacing_m_ = 0;
};

}  // namespace transect::refine
