#include "core/mission/way_finding.h"

#include "core/mission/turning_place.h"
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

Departure departureOf(const Pose& pose) {
    return {pose.position, pose.distance_m > 0 ? std::optional(pose.heading) : std::nullopt};
}

/// `lead`, and then a way from its end. Empty if there is none.
Route wayAfter(const Router& router, const Pose& pose, int part, std::span<const Waypoint> lead,
               std::span<const Waypoint> goals) {
    const Stance later = stanceAfter(pose.position, lead);
    Route route = wholeWay(router, {later.position, later.heading}, part, goals);
    if (route.empty()) return route;
    route.insert(route.begin(), lead.begin(), lead.end());
    for (Waypoint& vertex : std::span(route).first(lead.size()))
        vertex = {vertex.position, 0, false, vertex.curvature};
    return route;
}

Route wayAfterOldRoute(const Router& router, const Pose& pose, int part,
                       std::span<const Waypoint> goals, std::span<const Waypoint> present) {
    // Each try is twice as far along it.
    for (std::size_t count = 1; count < 2 * present.size(); count *= 2) {
        Route route =
            wayAfter(router, pose, part, present.first(std::min(count, present.size())), goals);
        if (!route.empty()) return route;
    }
    return {};
}

Route wayAfterSwinging(const Router& router, const Pose& pose, int part,
                       std::span<const Waypoint> goals) {
    constexpr std::size_t kMostTries = 4;
    if (!departureOf(pose).heading || !router.turningRoom().contains(pose.position)) return {};
    for (const Route& lead :
         waysToTurningPlaces(router, {pose.position, pose.heading}, kMostTries)) {
        Route route = wayAfter(router, pose, part, lead, goals);
        if (!route.empty()) return route;
    }
    return {};
}

Route goalsToKeep(const Router& router, Point position, std::span<const Waypoint> route,
                  double near_m) {
    Route goals;
    for (const Waypoint& goal : route) {
        const bool is_blocked = distance(goal.position, position) < near_m &&
                                !router.turningRoom().contains(goal.position);
        if (goal.is_goal && !is_blocked) goals.push_back(goal);
    }
    return goals;
}

/// A new way in place of the first `count` waypoints of `present`, and then the others. It is
/// empty if there is none.
Route rejoin(const Router& router, const Pose& pose, Point from, std::span<const Waypoint> present,
             std::size_t count, double near_m) {
    Route goals = goalsToKeep(router, pose.position, present.first(count - 1), near_m);
    goals.push_back(present[count - 1]);
    const Route legs = legsThrough(router, from, goals);
    const double heading = stanceAfter(pose.position, present.first(count)).heading;
    Route route = steeredOnTo(router, departureOf(pose), legs, heading);
    if (!route.empty()) route.insert(route.end(), present.begin() + count, present.end());
    return route;
}

}  // namespace

Stance stanceAfter(Point from, std::span<const Waypoint> route) {
    const Waypoint& last = route.back();
    const Point chord =
        last.position - (route.size() > 1 ? route[route.size() - 2].position : from);
    const double half_turn = std::asin(std::clamp(norm(chord) * last.curvature / 2, -1.0, 1.0));
    return {last.position, angleOf(chord) + half_turn};
}

Pose poseAfter(Pose pose, std::span<const Waypoint> route) {
    if (route.empty()) return pose;
    const Stance stance = stanceAfter(pose.position, route);
    pose.distance_m += distance(pose.position, route.front().position) + pathLength(pathOf(route));
    pose.position = stance.position;
    pose.heading = stance.heading;
    return pose;
}

Route leadOf(Point from, std::span<const Waypoint> route, double along_m) {
    Route lead;
    for (const Waypoint& waypoint : route) {
        if (along_m <= 0) break;
        const double leg_m = distance(from, waypoint.position);
        if (leg_m == 0) continue;
        const double share = waypoint.curvature == 0 ? std::min(1.0, along_m / leg_m) : 1;
        lead.push_back({lerp(from, waypoint.position, share), 0, false, waypoint.curvature});
        along_m -= leg_m;
        from = waypoint.position;
    }
    return lead;
}

std::span<const Waypoint> restAfter(Point from, std::span<const Waypoint> route, double along_m) {
    while (!route.empty() && along_m > 0) {
        along_m -= distance(from, route.front().position);
        if (along_m < 0 && route.front().curvature == 0) break;
        from = route.front().position;
        route = route.subspan(1);
    }
    return route;
}

FoundWay findWay(const Router& router, const Pose& pose, Point from,
                 std::span<const Waypoint> goals, std::span<const Waypoint> present) {
    if (router.turnRadiusM() == 0 || goals.empty())
        return {straightWay(router, pose.position, from, goals)};
    const int part = router.navigable().partAt(from);
    if (Route route = wholeWay(router, departureOf(pose), part, goals); !route.empty())
        return {route};

    Route shortest = wayAfterOldRoute(router, pose, part, goals, present);
    const Route swung = wayAfterSwinging(router, pose, part, goals);
    if (shortest.empty() ||
        (!swung.empty() && pathLength(pathOf(swung)) < pathLength(pathOf(shortest))))
        shortest = swung;
    if (!shortest.empty()) return {shortest};
    Route route = wholeWay(router, {from}, part, goals);
    if (route.empty()) return {straightWay(router, pose.position, from, goals), true};
    if (from != pose.position) route.insert(route.begin(), {from, 0, false});
    return {route, true};
}

FoundWay findDetour(const Router& router, const Pose& pose, Point from,
                    std::span<const Waypoint> present, double near_m) {
    // Steering a whole route takes long, so the old one is joined again where that can be done.
    constexpr double kFirstJoinRadii = 10;
    constexpr int kMostTries = 3;
    const bool can_steer = router.turnRadiusM() > 0 && router.turningRoom().contains(pose.position);
    const int part = router.navigable().partAt(from);
    double join_m = kFirstJoinRadii * router.turnRadiusM();
    double along_m = 0;
    int tries = 0;
    for (std::size_t i = 1; can_steer && i < present.size() && tries < kMostTries; ++i) {
        along_m += distance(present[i - 1].position, present[i].position);
        if (along_m < join_m || router.navigable().partAt(present[i].position) != part) continue;
        if (Route route = rejoin(router, pose, from, present, i + 1, near_m); !route.empty())
            return {route};
        join_m = 2 * along_m;
        ++tries;
    }
    return findWay(router, pose, from, goalsToKeep(router, pose.position, present, near_m), {});
}

}  // namespace transect
