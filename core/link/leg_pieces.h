#pragma once

#include "core/link/link.h"

namespace transect {

/// Whether a ROS link's goals are in degrees, and not in the metres of a map frame.
bool hasGeoGoals(const LinkAddress& address);

/// How far off a vehicle on this link takes a goal. Throws if the link's option is wrong.
double longestLegM(const LinkAddress& address);

/// `goal`, or if that is too far a place on the way to it. The piece that was `sent` stands until
/// half of it is driven, so that the vehicle neither stops at it nor plans afresh all the time.
Point pieceTowards(Point position, Point goal, std::optional<Point> sent, double longest_m);

}  // namespace transect
