#include "core/route/motion.h"

namespace transect {

double Motion::groundSpeedMps(Point place, Point course) const {
    if (current.isStill()) return speed_mps;
    const Point flow = current.at(place);
    const double ahead_mps =
        std::sqrt(std::max(0.0, square(speed_mps) - square(cross(course, flow))));
    return std::max(ahead_mps + dot(course, flow), (1 - kMostCurrentShare) * speed_mps);
}

double Motion::timeS(Point from, Point to) const {
    const double length_m = distance(from, to);
    if (length_m == 0) return 0;
    const int pieces = current.east ? ceilToInt(length_m / current.east->grid.cellWidth()) : 1;
    double time_s = 0;
    for (int piece = 0; piece < pieces; ++piece) {
        const Point middle = lerp(from, to, (piece + 0.5) / pieces);
        time_s += length_m / pieces / groundSpeedMps(middle, (to - from) / length_m);
    }
    return time_s;
}

double Motion::timeS(std::span<const Point> path) const {
    double time_s = 0;
    for (std::size_t i = 1; i < path.size(); ++i) time_s += timeS(path[i - 1], path[i]);
    return time_s;
}

double Motion::groundRadiusM(double turn_radius_m, const Region& area) const {
    // Running with the current, it is faster by this factor, and its track swings slower by the
    // same.
    const double faster = 1 + current.strongestIn(area) / speed_mps;
    return turn_radius_m * square(faster);
}

}  // namespace transect
