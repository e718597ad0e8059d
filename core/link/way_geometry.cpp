#include "core/link/way_geometry.h"

namespace transect {

Path firstOf(const Path& way, double length_m) {
    Path first{way.front()};
    for (std::size_t i = 1; i < way.size() && length_m > 0; ++i) {
        const double leg_m = distance(way[i - 1], way[i]);
        first.push_back(leg_m > length_m ? lerp(way[i - 1], way[i], length_m / leg_m) : way[i]);
        length_m -= leg_m;
    }
    return first;
}

Point placeAlong(const Path& way, double length_m) {
    return firstOf(way, length_m).back();
}

double nearestAlong(const Path& way, Point point) {
    double least_m = kInfinity;
    double nearest_m = 0;
    double passed_m = 0;
    for (std::size_t i = 1; i < way.size(); ++i) {
        const Point foot = nearestOnSegment(point, way[i - 1], way[i]);
        if (distance(point, foot) < least_m) {
            least_m = distance(point, foot);
            nearest_m = passed_m + distance(way[i - 1], foot);
        }
        passed_m += distance(way[i - 1], way[i]);
    }
    return nearest_m;
}

double gapBetween(const Segment& a, const Segment& b) {
    const auto straddles = [](const Segment& line, const Segment& ends) {
        const Point along = line.to - line.from;
        return cross(along, ends.from - line.from) * cross(along, ends.to - line.from) < 0;
    };
    if (straddles(a, b) && straddles(b, a)) return 0;
    return std::min(
        {a.distanceTo(b.from), a.distanceTo(b.to), b.distanceTo(a.from), b.distanceTo(a.to)});
}

double gapBetween(Point point, const Path& way) {
    return distance(point, placeAlong(way, nearestAlong(way, point)));
}

}  // namespace transect
