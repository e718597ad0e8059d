#pragma once

#include <array>

#include "core/geo/point.h"

namespace transect {

/// Where a vehicle is, and the direction in which it moves.
struct Stance {
    Point position;
    double heading = 0;
};

/// A piece of a path. Its curvature is one over its radius: positive to the left, and 0 if
/// straight.
struct Arc {
    double curvature = 0;
    double length_m = 0;
};

Stance after(const Stance& start, const Arc& arc);

struct DubinsPath {
    std::array<Arc, 3> arcs;

    double lengthM() const { return arcs[0].length_m + arcs[1].length_m + arcs[2].length_m; }
};

/// The ways from one stance to another that turn, run straight or turn back, and turn again,
/// shortest first. Dubins showed that no path with this least radius is shorter than the first.
std::vector<DubinsPath> dubinsPaths(const Stance& from, const Stance& to, double radius_m);

}  // namespace transect
