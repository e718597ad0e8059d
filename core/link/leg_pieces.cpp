#include "core/link/leg_pieces.h"

namespace transect {

bool hasGeoGoals(const LinkAddress& address) {
    const bool is_mavros = address.option("goal").ends_with("setpoint_position/global");
    return address.option("goal_type", is_mavros ? "geo" : "pose") == "geo";
}

double longestLegM(const LinkAddress& address) {
    // Nav2's usual setup for GPS plans on a rolling map that reaches 25 m from the robot.
    constexpr double kRollingMapM = 20;
    // Half of it must be further than a robot's hit radius.
    constexpr double kShortestM = 8;
    if (address.protocol != "ros" || address.option("goal").empty()) return kInfinity;
    return address.number("max_leg_m", kShortestM, 1e7,
                          hasGeoGoals(address) ? kInfinity : kRollingMapM);
}

Point pieceTowards(Point position, Point goal, std::optional<Point> sent, double longest_m) {
    constexpr double kOnTheWayShare = 0.1;
    const double length_m = distance(position, goal);
    if (length_m <= longest_m) return goal;
    const bool stands = sent && distance(position, *sent) > longest_m / 2 &&
                        distance(position, *sent) < (1 + kOnTheWayShare) * longest_m &&
                        Segment{position, goal}.distanceTo(*sent) < kOnTheWayShare * longest_m;
    return stands ? *sent : lerp(position, goal, longest_m / length_m);
}

}  // namespace transect
