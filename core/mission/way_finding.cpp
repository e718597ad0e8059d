#include "core/mission/way_finding.h"

#include "core/route/steering.h"

namespace transect {
namespace {

Route straightWay(const Router& router, Point position, Point from,
                  std::span<const Waypoint> goals) {
    Route route = legsThrough(router, from, goals);
    // A robot that hugs the shore first steps out to where its way begins.
    if (!goals.empty() && from != position) route.insert(route.begin(), {from, 0, false});
    return route;
}

/// Empty unless it gets to the last goal.
Route wholeWay(const Router& router, const Departure& departure, int part,
               std::span<const Waypoint> goals) {
    if (!router.turningRoom().contains(departure.position)) return {};
    const Route legs = legsThrough(router, router.snap(departure.position, part), goals);
    Route route = steered(router, departure, legs, Ending::AbleToGoOn);
    // The goal itself may be a dead end, or lie where no turn can pass.
    constexpr double kNearEnoughRadii = 3;
    const bool arrives = !route.empty() && distance(route.back().position, legs.back().position) <
                                               kNearEnoughRadii * router.turnRadiusM();
    return arrives ? route : Route();
}

}  // namespace

FoundWay findWay(const Router& router, const Pose& pose, Point from,
                 std::span<const Waypoint> goals, std::span<const Waypoint> present) {
    if (router.turnRadiusM() == 0 || goals.empty())
        return {straightWay(router, pose.position, from, goals)};
    const int part = router.navigable().partAt(from);
    const std::optional<double> heading =
        pose.distance_m > 0 ? std::optional(pose.heading) : std::nullopt;
    if (Route route = wholeWay(router, {pose.position, heading}, part, goals); !route.empty())
        return {route};

    // Each try is twice as far along the old route.
    for (std::size_t count = 1; !present.empty() && count < 2 * present.size(); count *= 2) {
        const std::span<const Waypoint> kept = present.first(std::min(count, present.size()));
        const Waypoint& last = kept.back();
        const Point chord =
            last.position - (kept.size() > 1 ? kept[kept.size() - 2].position : pose.position);
        const double there =
            angleOf(chord) + std::asin(std::clamp(norm(chord) * last.curvature / 2, -1.0, 1.0));
        Route route = wholeWay(router, {last.position, there}, part, goals);
        if (route.empty()) continue;
        route.insert(route.begin(), kept.begin(), kept.end());
        for (Waypoint& vertex : std::span(route).first(kept.size()))
            vertex = {vertex.position, 0, false, vertex.curvature};
        return {route};
    }
    Route route = wholeWay(router, {from}, part, goals);
    if (route.empty()) return {straightWay(router, pose.position, from, goals), true};
    if (from != pose.position) route.insert(route.begin(), {from, 0, false});
    return {route, true};
}

}  // namespace transect
