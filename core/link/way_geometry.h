#pragma once

#include "core/geo/region.h"

/// Measures along and between the ways of robots. No way is empty.
namespace transect {

/// The first `length_m` of it, or all if it is shorter.
Path firstOf(const Path& way, double length_m);
Point placeAlong(const Path& way, double length_m);
/// How far along it the place nearest to `point` lies.
double nearestAlong(const Path& way, Point point);

double gapBetween(const Segment& a, const Segment& b);
double gapBetween(Point point, const Path& way);

}  // namespace transect
