#include "core/mission/setup.h"

#include <map>

namespace transect {

Setup::Setup(Region whole_area, Router area_router, std::vector<Point> robot_starts)
    : area(std::move(whole_area)), router(std::move(area_router)), starts(std::move(robot_starts)) {
    std::map<int, Polygon> parts;
    for (Point& start : starts) {
        start = router.snap(start);
        const int part = area.partAt(start);
        parts.try_emplace(part, area.parts().at(part));
    }
    std::vector<Polygon> list;
    for (auto& entry : parts) list.push_back(std::move(entry.second));
    reachable = Region(std::move(list));
    depot = starts.front();
}

double Setup::plannedDistanceM() const {
    const double allowed = std::min(vehicle.budget_m, time_limit_s * vehicle.speed_mps);
    if (std::isfinite(allowed) && vehicle.reserve) {
        const double usable = allowed * (1 - *vehicle.reserve);
        // The way home is usually about as long as the area is wide.
        return std::max(usable - scaleM(), usable / 2);
    }
    if (std::isfinite(allowed)) return allowed;
    return std::max(20 * scaleM() / robots(), 2 * reachable.bounds().diagonal());
}

std::vector<std::vector<int>> Setup::teams() const {
    std::map<int, std::vector<int>> by_part;
    for (int robot = 0; robot < robots(); ++robot) by_part[partOf(robot)].push_back(robot);
    std::vector<std::vector<int>> list;
    for (auto& entry : by_part) list.push_back(std::move(entry.second));
    return list;
}

Route Setup::sitesAlong(const Path& path, double spacing_m) const {
    Route route;
    double to_next_site = 0;
    for (std::size_t i = 0; i < path.size(); ++i) {
        if (i > 0 && !sensor.on_the_move) {
            const double length = distance(path[i - 1], path[i]);
            for (; to_next_site < length; to_next_site += spacing_m)
                route.push_back(site(lerp(path[i - 1], path[i], to_next_site / length)));
            to_next_site -= length;
        }
        route.push_back(i + 1 == path.size() ? site(path[i]) : Waypoint{path[i]});
    }
    return route;
}

std::vector<Point> startsNear(const Router& router, std::vector<Point> given, int count) {
    const Point last = router.snap(given.back());
    const Region& water = router.navigable();
    const int part = water.partAt(last);
    const double spacing = std::sqrt(water.parts().at(part).area()) / 80;
    // A sunflower spiral, skipping what is on land or out of sight.
    for (int i = 1; std::ssize(given) < count; ++i) {
        const Point p = last + spacing * std::sqrt(i) * direction(2.399963 * i);
        if (i > 50 * count) {
            given.push_back(last);
        } else if (water.partAt(p) == part && water.isClear(last, p)) {
            given.push_back(p);
        }
    }
    given.resize(count);
    return given;
}

Point defaultStart(const Router& router) {
    const Region largest({router.navigable().parts().front()});
    const std::vector<Point> points = largest.spreadPoints(900);
    if (points.empty()) return router.snap(largest.bounds().min, 0);
    return router.snap(*std::ranges::min_element(
                           points, {}, [&](Point p) { return distance(p, largest.bounds().min); }),
                       0);
}

}  // namespace transect
