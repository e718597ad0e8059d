#include "core/mission/setup.h"

#include <map>

namespace transect {
namespace {

/// A sunflower's spiral, whose places are evenly spread.
Point onSpiral(Point centre, double spacing_m, int number) {
    constexpr double kGoldenAngle = 2.399963;
    return centre + spacing_m * std::sqrt(number) * direction(kGoldenAngle * number);
}

}  // namespace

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

Point Setup::homeOf(int robot) const {
    if (robot < std::ssize(berths)) return berths[robot];
    return router.navigable().partAt(depot) == partOf(robot) ? depot : starts[robot];
}

double Setup::costM(std::span<const Point> way) const {
    return vehicle.budget_through_water ? vehicle.speed_mps * motion().timeS(way) : pathLength(way);
}

double Setup::speedOf(int robot) const {
    return robot < std::ssize(members) ? members[robot].speed_mps : vehicle.speed_mps;
}

double Setup::budgetOf(int robot) const {
    return robot < std::ssize(members) ? members[robot].budget_m : vehicle.budget_m;
}

double Setup::noiseOf(int robot) const {
    return robot < std::ssize(members) ? members[robot].noise_sd : sensor.noise_sd;
}

double Setup::readingWeightOf(int robot) const {
    // No model is so right that a perfect sensor may outweigh all the others.
    constexpr double kMostWeight = 100;
    if (noiseOf(robot) == sensor.noise_sd) return 1;
    return std::min(kMostWeight, square(sensor.noise_sd / noiseOf(robot)));
}

Setup Setup::asFor(int robot) const {
    Setup own = *this;
    if (robot >= std::ssize(members)) return own;
    own.members.clear();
    own.vehicle.speed_mps = members[robot].speed_mps;
    own.vehicle.budget_m = members[robot].budget_m;
    own.sensor.noise_sd = members[robot].noise_sd;
    own.router = members[robot].router;
    return own;
}

double Setup::plannedDistanceM(int robot) const {
    const double speed_mps = speedOf(robot);
    double budget_m = budgetOf(robot);
    // A run down the current and back covers this share of its way through the water.
    if (vehicle.budget_through_water)
        budget_m *= 1 - square(std::min(Motion::kMostCurrentShare,
                                        norm(current.at(reachable.bounds().centre())) / speed_mps));
    const double allowed = std::min(budget_m, time_limit_s * speed_mps);
    if (std::isfinite(allowed) && vehicle.reserve) {
        const double usable = allowed * (1 - *vehicle.reserve);
        // The way home is usually about as long as the area is wide.
        return std::max(usable - scaleM(), usable / 2);
    }
    if (std::isfinite(allowed)) return allowed;
    const double customary_m =
        std::max(20 * scaleM() / robots(), 2 * reachable.bounds().diagonal());
    return customary_m * (speed_mps / vehicle.speed_mps);
}

double Setup::plannedDistanceM() const {
    if (members.empty()) return plannedDistanceM(0);
    double total_m = 0;
    for (int robot = 0; robot < robots(); ++robot) total_m += plannedDistanceM(robot);
    return total_m / robots();
}

double Setup::plannedTimeS() const {
    double longest_s = plannedDistanceM(0) / speedOf(0);
    for (int robot = 1; robot < std::ssize(members); ++robot)
        longest_s = std::max(longest_s, plannedDistanceM(robot) / speedOf(robot));
    return longest_s;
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
    // What is on land or out of sight is skipped.
    for (int i = 1; std::ssize(given) < count; ++i) {
        const Point p = onSpiral(last, spacing, i);
        if (i > 50 * count) {
            given.push_back(last);
        } else if (water.partAt(p) == part && water.isClear(last, p)) {
            given.push_back(p);
        }
    }
    given.resize(count);
    return given;
}

std::vector<Point> berthsNear(const Router& router, std::span<const Point> wanted, double gap_m) {
    // The spiral has a place every fifth of a gap, and reaches some ten gaps out.
    constexpr double kStepsInGap = 5;
    constexpr int kPlaces = 2500;
    const Region& water = router.navigable();
    std::vector<Point> berths;
    for (const Point centre : wanted) {
        Point best = centre;
        double best_gap_m = -1;
        for (int i = 0; i < kPlaces && best_gap_m < gap_m; ++i) {
            const Point place = onSpiral(centre, gap_m / kStepsInGap, i);
            if (i > 0 && !(water.contains(place) && water.isClear(centre, place))) continue;
            double nearest_m = kInfinity;
            for (const Point berth : berths)
                nearest_m = std::min(nearest_m, distance(berth, place));
            if (nearest_m <= best_gap_m) continue;
            best = place;
            best_gap_m = nearest_m;
        }
        berths.push_back(best);
    }
    return berths;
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
