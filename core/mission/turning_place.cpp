// A breadth-first search over short arcs to the left, straight on and to the right.
#include "core/mission/turning_place.h"

#include <set>

namespace transect {
namespace {

/// As fine as any other turn of a route.
constexpr double kSwing = radians(15);
/// In turning radii. Of the stances in one such square with one heading, only the first is kept.
constexpr double kSameStanceRadii = 0.15;
/// It bounds the time of a search, and lets it see some ten radii up a channel.
constexpr std::size_t kMostStances = 8000;

struct Reached {
    Stance stance;
    double curvature = 0;
    std::size_t from = 0;
};

bool hasCircleBeside(const Region& room, const Stance& stance, double radius_m) {
    return std::ranges::any_of(std::array{kPi / 2, -kPi / 2}, [&](double side) {
        const Point centre = stance.position + radius_m * direction(stance.heading + side);
        return room.contains(centre) && distance(centre, room.nearestEdgePoint(centre)) > radius_m;
    });
}

Route wayTo(const std::vector<Reached>& reached, std::size_t last) {
    Route way;
    for (std::size_t i = last; i > 0; i = reached[i].from)
        way.push_back({reached[i].stance.position, 0, false, reached[i].curvature});
    std::ranges::reverse(way);
    return way;
}

}  // namespace

std::vector<Route> waysToTurningPlaces(const Router& router, const Stance& start,
                                       std::size_t count) {
    const Region& room = router.turningRoom();
    const double radius_m = router.turnRadiusM();
    std::vector<Route> ways;
    std::vector<Reached> reached{{start}};
    std::set<std::array<int, 3>> seen;
    for (std::size_t i = 0; i < std::min(reached.size(), kMostStances) && ways.size() < count;
         ++i) {
        const Stance here = reached[i].stance;
        if (i > 0 && hasCircleBeside(room, here, radius_m)) ways.push_back(wayTo(reached, i));
        for (const double curvature : {0.0, 1 / radius_m, -1 / radius_m}) {
            const Stance next = after(here, {curvature, kSwing * radius_m});
            if (!room.isClear(here.position, next.position)) continue;
            const Point cell = (next.position - start.position) / (kSameStanceRadii * radius_m);
            const int swings = roundToInt((next.heading - start.heading) / kSwing);
            if (seen.insert({roundToInt(cell.x), roundToInt(cell.y), swings}).second)
                reached.push_back({next, curvature, i});
        }
    }
    return ways;
}

}  // namespace transect
