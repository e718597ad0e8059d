#include "core/link/sea_room.h"

namespace transect {
namespace {

/// From rest, a rudder does not bite until the boat has run about half its turning radius.
constexpr double kRunUpRadii = 0.5;
/// With its target further astern than this, an autopilot may turn either way.
constexpr double kEitherWay = radians(150);
constexpr double kStep = radians(10);

/// `turn` is counter-clockwise.
Path turningPath(Point position, double heading, double turn, double radius_m) {
    const Point under_way = position + kRunUpRadii * radius_m * direction(heading);
    const Point centre = under_way + radius_m * direction(heading + std::copysign(kPi / 2, turn));
    Path path{position, under_way};
    const int steps = ceilToInt(std::abs(turn) / kStep);
    for (int step = 1; step <= steps; ++step)
        path.push_back(centre + rotated(under_way - centre, turn * step / steps));
    return path;
}

bool staysAfloat(const Region& area, const Path& path) {
    // A fix wanders by this much.
    constexpr double kAllowanceM = 0.5;
    const double outside_m = distanceOutside(area, path.front());
    for (std::size_t i = 1; i < path.size(); ++i) {
        const bool is_safe = outside_m == 0
                                 ? area.isClear(path[i - 1], path[i])
                                 : distanceOutside(area, path[i]) <= outside_m + kAllowanceM;
        if (!is_safe) return false;
    }
    return true;
}

}  // namespace

double distanceOutside(const Region& area, Point position) {
    return area.contains(position) ? 0 : distance(position, area.nearestEdgePoint(position));
}

bool hasRoomToTurn(const Region& area, Point position, double heading, Point goal,
                   double radius_m) {
    if (radius_m == 0) return true;
    const double turn = std::remainder(angleOf(goal - position) - heading, 2 * kPi);
    if (!staysAfloat(area, turningPath(position, heading, turn, radius_m))) return false;
    if (std::abs(turn) < kEitherWay) return true;
    const double other_way = turn - std::copysign(2 * kPi, turn);
    return staysAfloat(area, turningPath(position, heading, other_way, radius_m));
}

}  // namespace transect
