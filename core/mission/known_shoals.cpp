#include "core/mission/known_shoals.h"

#include "core/geo/circle.h"
#include "core/geo/region_ops.h"

namespace transect {

double KnownShoals::shoalRadiusM() const {
    // A robot cuts each turn by its hit radius, and a shoal is wider than the sounding that found
    // it.
    const Setup& setup = world_->setup;
    return std::max(setup.clearance_m + 2 * setup.vehicle.hit_radius_m, setup.scaleM() / 100);
}

void KnownShoals::pass(int robot, Point place) {
    constexpr double kTrailStepShare = 0.25;
    Path& trail = trails_.at(robot);
    if (trail.empty() || distance(trail.back(), place) > kTrailStepShare * shoalRadiusM())
        trail.push_back(place);
}

void KnownShoals::addShallow(Point place) {
    const bool is_known = std::ranges::any_of(sounded_, [&](const Disk& shoal) {
        return distance(shoal.centre, place) < shoal.radius_m / 2;
    });
    if (!is_known) sounded_.push_back({place, shoalRadiusM()});
}

Path KnownShoals::wayHome(int robot, Point from, Point home) const {
    std::vector<Disk> all = sounded_;
    all.insert(all.end(), fenced_.begin(), fenced_.end());
    if (std::optional<Path> way = wayRound(std::move(all), robot, from, home)) return *way;
    // What is fenced off is only doubted, and may close a channel that is deep enough.
    return wayRound(sounded_, robot, from, home).value_or(Path());
}

std::optional<Path> KnownShoals::wayRound(std::vector<Disk> shoals, int robot, Point from,
                                          Point home) const {
    // Few, since each corner slows the router down.
    constexpr int kSides = 12;
    // Home is where the user has said that a robot can go, however shallow it is.
    std::erase_if(shoals, [&](const Disk& shoal) {
        return distance(shoal.centre, home) < shoal.radius_m + shoalRadiusM() / 2;
    });
    if (shoals.empty()) return Path();
    std::vector<Polygon> outlines;
    outlines.reserve(shoals.size());
    for (const Disk& shoal : shoals) outlines.push_back(polygonAround(shoal, kSides));
    const Region shallows = mend(outlines).region;
    const Router router(difference(world_->setup.waterOf(robot), shallows), 0);
    if (router.navigable().empty()) return std::nullopt;

    Path way;
    const Path& trail = trails_.at(robot);
    for (auto back = trail.rbegin(); back != trail.rend() && shallows.contains(from); ++back) {
        from = *back;
        way.push_back(from);
    }
    const std::optional<Path> rest = router.path(router.snap(from), router.snap(home));
    if (!rest) return std::nullopt;
    way.insert(way.end(), rest->begin(), rest->end() - 1);
    return way;
}

}  // namespace transect
