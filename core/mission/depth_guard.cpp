#include "core/mission/depth_guard.h"

#include "core/geo/circle.h"
#include "core/geo/region_ops.h"

namespace transect {
namespace {

/// It is asked at every step, so a 95 % interval would let a robot through now and then.
constexpr double kDeviations = 3;
/// How far a robot may get before the guard is sure to be asked again, with some to spare.
constexpr double kReadingsAhead = 2.5;
/// Further off than this share of the area's side, a goal on a shoal is moved to its edge, since
/// more may be known by then. A nearer one is left out.
constexpr double kNearShare = 0.1;
/// Few, since each corner of a shoal slows the router down.
constexpr int kCircleSides = 12;

/// A few readings, and the room to turn away.
double lookAheadM(const Setup& setup) {
    return kReadingsAhead * setup.sampleSpacingM() + 1.3 * setup.router.turnRadiusM();
}

/// The place that far along the route, or its end. Nothing if the route leads nowhere.
std::optional<Stance> stanceAlong(Point from, std::span<const Waypoint> route, double along_m) {
    std::optional<Stance> stance;
    for (const Waypoint& waypoint : route) {
        const double leg_m = distance(from, waypoint.position);
        if (leg_m == 0) continue;
        stance = {lerp(from, waypoint.position, std::min(1.0, along_m / leg_m)),
                  angleOf(waypoint.position - from)};
        from = waypoint.position;
        along_m -= leg_m;
        if (along_m <= 0) break;
    }
    return stance;
}

}  // namespace

DepthGuard::DepthGuard(const Setup& setup, double unit_m)
    : setup_(setup),
      least_m_(setup.vehicle.least_depth_m.value_or(0)),
      sounded_(setup, unit_m),
      router_(setup.router) {
    // Each shoal makes a new router, which a fine outline would slow down.
    const double tolerance_m = std::min(setup.sampleSpacingM() / 3, setup.scaleM() / 300);
    water_ = simplified(shrunk(setup.router.turningRoom(), tolerance_m), tolerance_m);
}

FoundWay DepthGuard::wayThrough(const Pose& pose, Point from, std::span<const Waypoint> goals,
                                std::span<const Waypoint> present) const {
    if (!shoals_.empty()) {
        // The old route may lead on to a shoal, and is then no way to gain room.
        FoundWay way = findWay(router_, pose, wayOutFrom(from), goals, {});
        if (!way.is_too_tight) return way;
    }
    // A fence is only a guide, and `detourFrom` checks this way like any other.
    return findWay(setup_.router, pose, from, goals, present);
}

std::optional<FoundWay> DepthGuard::detourFrom(const Pose& pose, Point from,
                                               std::span<const Waypoint> route) {
    const std::optional<Stance> ahead = stanceAlong(pose.position, route, lookAheadM(setup_));
    if (sounded_.depths().empty() || !ahead) return std::nullopt;
    if (setup_.router.turnRadiusM() > 0) {
        if (mayGoOn(pose, route)) return std::nullopt;
        if (const std::optional<Escape> escape = bestEscape(pose, route, 0).escape) {
            fenceOff(*ahead);
            reopen(escape->circle);
            renewRouter();
            return turnAway(pose, *escape, route);
        }
    }
    // Another robot may have found it since this route was made.
    const bool is_known =
        !shoals_.empty() && water_.contains(pose.position) && !water_.contains(ahead->position);
    if (!is_known) {
        if (!isShoal(pose.position, ahead->position)) return std::nullopt;
        fenceOff(*ahead);
        renewRouter();
    }
    return findDetour(router_, pose, wayOutFrom(from), route, kNearShare * setup_.scaleM());
}

bool DepthGuard::isShoal(Point here, Point ahead) const {
    const std::vector<Point> places{here, ahead};
    const Prediction depth = sounded_.at(places, ahead);
    const auto isSurelyDeep = [&](std::size_t i) {
        return depth.mean[i] - kDeviations * std::sqrt(depth.variance[i]) >= least_m_;
    };
    if (isSurelyDeep(1)) return false;
    if (isSurelyDeep(0)) return true;
    // A robot that is in doubtful water already may leave it by any way that deepens. In the
    // shallows, as at its launch, a level way will do.
    const double slack_m = depth.mean[0] < least_m_ ? std::sqrt(depth.variance[0]) : 0;
    return depth.mean[1] < depth.mean[0] - slack_m;
}

DepthGuard::Prospect DepthGuard::bestEscape(const Pose& pose, std::span<const Waypoint> route,
                                            double along_m) const {
    Prospect best;
    for (const Escape& escape : escapesAfter(setup_.router, pose, route, along_m)) {
        Path places = pathOf(escape.lead);
        for (const Waypoint& vertex : escape.loop) places.push_back(vertex.position);
        const Prediction depth = sounded_.at(places, escape.circle.centre);
        double spare_m = kInfinity;
        for (std::size_t i = 0; i < places.size(); ++i) {
            const double surely_m = depth.mean[i] - kDeviations * std::sqrt(depth.variance[i]);
            spare_m = std::min(spare_m, surely_m - least_m_);
        }
        if (spare_m > best.spare_m) best = {escape, spare_m, std::ranges::min(depth.mean)};
    }
    return best;
}

bool DepthGuard::mayGoOn(const Pose& pose, std::span<const Waypoint> route) const {
    Prospect onward;
    // Where the route squeezes past something, the next room to circle is a little further on.
    for (const double radii : {0.0, 1.0, 2.0}) {
        const double along_m =
            kReadingsAhead * setup_.sampleSpacingM() + radii * setup_.router.turnRadiusM();
        Prospect further = bestEscape(pose, route, along_m);
        if (further.spare_m >= 0) return true;
        if (further.spare_m > onward.spare_m) onward = std::move(further);
    }
    // In a channel no circle fits, which says nothing of its depth.
    if (!onward.escape && !leadsToShoal(pose, route, 2 * setup_.router.turnRadiusM()))
        return !leadsToShoal(pose, route, 0);
    const Prospect now = bestEscape(pose, route, 0);
    if (now.spare_m >= 0) return false;
    // A circle further on may be less in doubt and yet shallower, which is no reason to go on.
    // The same circle's depth differs by less than this share between two places on it.
    constexpr double kSameDepthShare = 0.05;
    const bool is_as_deep = onward.expected_m >= now.expected_m - kSameDepthShare * least_m_;
    if (now.escape && onward.spare_m >= now.spare_m && is_as_deep) return true;
    // No circle is sure, as in a channel or at a launch in the shallows, so the route itself
    // decides.
    return !leadsToShoal(pose, route, 0);
}

bool DepthGuard::leadsToShoal(const Pose& pose, std::span<const Waypoint> route,
                              double further_m) const {
    const std::optional<Stance> ahead =
        stanceAlong(pose.position, route, lookAheadM(setup_) + further_m);
    return ahead && isShoal(pose.position, ahead->position);
}

std::optional<Route> DepthGuard::detourAfter(const Pose& pose, Route lead,
                                             std::span<const Waypoint> route) const {
    const Pose later = poseAfter(pose, lead);
    const FoundWay rest =
        findDetour(router_, later, wayOutFrom(later.position), route, kNearShare * setup_.scaleM());
    lead.insert(lead.end(), rest.route.begin(), rest.route.end());
    if (rest.is_too_tight || !mayGoOn(pose, lead)) return std::nullopt;
    return lead;
}

FoundWay DepthGuard::turnAway(const Pose& pose, const Escape& escape,
                              std::span<const Waypoint> route) {
    // It leaves the circle as soon as there is a good way on.
    for (const double share : {0.0, 0.125, 0.25, 0.5, 0.75}) {
        const int chords = ceilToInt(share * real(escape.loop.size()));
        const Route arc(escape.loop.begin(), escape.loop.begin() + chords);
        if (const auto way = detourAfter(pose, arc, route)) return {*way};
    }
    // After a whole loop it is where it was, and knows the water beside its route. It gives up
    // its next goal, unless that is its last, so that it does not try the same way for ever.
    ++loops_;
    Route goals;
    std::ranges::copy_if(route, std::back_inserter(goals), &Waypoint::is_goal);
    if (goals.size() > 1) goals.erase(goals.begin());
    FoundWay way =
        wayThrough(poseAfter(pose, escape.loop), setup_.router.snap(pose.position), goals, {});
    if (way.is_too_tight) way = {{route.begin(), route.end()}};
    way.route.insert(way.route.begin(), escape.loop.begin(), escape.loop.end());
    return way;
}

void DepthGuard::fenceOff(const Stance& ahead) {
    constexpr double kShoalsAcross = 70;
    // A robot that turns wide is back at once beside a smaller fence, and has to circle again.
    constexpr double kLeastRadii = 1.4;
    const double radius_m = std::max({2 * setup_.sampleSpacingM(), setup_.scaleM() / kShoalsAcross,
                                      kLeastRadii * setup_.router.turnRadiusM()});
    std::vector<Disk> found{{ahead.position + 0.8 * radius_m * direction(ahead.heading), radius_m}};
    // Near the land, it is taken to shoal all the way there, but not where it was measured to be
    // deep.
    constexpr double kWidestBankShare = 0.15;
    const Point shore = setup_.area.nearestEdgePoint(ahead.position);
    double bank_m = distance(shore, ahead.position);
    if (bank_m < kWidestBankShare * setup_.scaleM()) {
        for (const Observation& depth : sounded_.depths()) {
            if (depth.value > least_m_)
                bank_m =
                    std::min(bank_m, distance(shore, depth.position) - setup_.sampleSpacingM());
        }
        if (bank_m > radius_m) found.push_back({shore, bank_m});
    }
    for (const Disk& shoal : found) {
        shoals_.push_back(shoal);
        water_ = difference(water_, Region({polygonAround(shoal, kCircleSides)}));
    }
}

void DepthGuard::reopen(const Disk& circle) {
    // The router needs a little more than the bare circle.
    constexpr double kRoomShare = 1.1;
    const Region room({polygonAround({circle.centre, kRoomShare * circle.radius_m}, kCircleSides)});
    const Region& whole = setup_.router.turningRoom();
    water_ = difference(whole, difference(difference(whole, water_), room));
}

void DepthGuard::renewRouter() {
    router_ = Router(water_, 0, setup_.router.turnRadiusM());
    if (router_.navigable().empty())
        fail("the robots have found no water that is {} m deep", least_m_);
}

bool DepthGuard::isLanding(Point position, Point depot) const {
    return isInShallowsOf(depot, position, 2 * lookAheadM(setup_));
}

bool DepthGuard::isInShallowsOf(Point depot, Point place, double beyond_m) const {
    constexpr double kWidestLandingShare = 0.1;
    double shallows_m = kWidestLandingShare * setup_.scaleM();
    if (distance(place, depot) > shallows_m) return false;
    for (const Observation& depth : sounded_.depths()) {
        if (depth.value > least_m_)
            shallows_m = std::min(shallows_m, distance(depot, depth.position));
    }
    return distance(place, depot) < shallows_m + beyond_m;
}

Point DepthGuard::wayOutFrom(Point position) const {
    // The shoals can close in behind a robot, and leave it a puddle.
    constexpr double kPuddleShare = 0.02;
    const Region& open = router_.navigable();
    const Point nearest = router_.snap(position);
    const int part = open.partAt(nearest);
    if (part < 0 || open.parts()[part].area() > kPuddleShare * open.area()) return nearest;
    const Point beyond = router_.snap(position, 0);
    return setup_.router.turningRoom().isClear(position, beyond) ? beyond : nearest;
}

}  // namespace transect
