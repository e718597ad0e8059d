#include "core/link/traffic.h"

#include <numeric>

#include "core/geo/circle.h"
#include "core/geo/region_ops.h"
#include "core/geo/router.h"
#include "core/link/way_geometry.h"

namespace transect {
namespace {

using Role = Passage::Role;

/// A boat runs on at its speed for this long, all told: a second for a poor radio to bring its
/// position and take the order back, and a second's worth of braking.
constexpr double kRunOnS = 2;
/// It is told to stop a little short of that, since an autopilot overshoots.
constexpr double kStopAheadS = 1.5;
/// By then the link failsafe of a robot that is not heard has stopped it.
constexpr double kLongestUnheardS = 10;
/// To come round and get under way, before it can step aside.
constexpr double kComeRoundS = 4;
/// Beyond the separation. A stopped boat wanders by the first, and a moving one strays from its
/// leg by the second.
constexpr double kStoppingMarginM = 1.5;
constexpr double kPassingMarginM = 3;
/// A boat takes a target for reached this far short of it.
constexpr double kArrivalM = 2.5;
/// Fixes wander, so a gap must close by more than this to count.
constexpr double kWanderM = 0.3;
/// A boat that keeps station, or drifts, is slower than this.
constexpr double kUnderWayMps = 0.7;
/// The part of the look-ahead within which ways are compared. A refuge is best clear of it all.
constexpr double kNearShare = 0.4;

double warningS(double speed_mps, double separation_m) {
    return kComeRoundS + (separation_m + kPassingMarginM) / speed_mps;
}

/// What it will cover, whatever it is told now.
Segment runOf(const Passage& robot) {
    const double run_s = kRunOnS + std::min(robot.age_s, kLongestUnheardS);
    return {robot.position, robot.position + run_s * robot.velocity_mps};
}

bool isAdrift(const Passage& robot) {
    return robot.role == Role::Unsteered && norm(robot.velocity_mps) > kUnderWayMps;
}

}  // namespace

double Traffic::lookAheadM(double speed_mps, double separation_m) {
    return speed_mps * (warningS(speed_mps, separation_m) + kRunOnS) / kNearShare;
}

double Traffic::stoppingRoomM() const {
    return separation_m_ + kStoppingMarginM;
}

double Traffic::passingRoomM() const {
    return separation_m_ + kPassingMarginM;
}

std::vector<Advice> Traffic::advise(std::vector<Passage> robots, double now_s) {
    robots_ = std::move(robots);
    now_s_ = now_s;
    if (manoeuvres_.size() != robots_.size()) {
        manoeuvres_.assign(robots_.size(), {});
        precedence_.resize(robots_.size());
        std::iota(precedence_.begin(), precedence_.end(), 0);
    }
    separation_m_ = 0;
    for (const Passage& robot : robots_)
        separation_m_ = std::max(separation_m_, robot.separation_m);
    for (Passage& robot : robots_) {
        if (robot.way.empty()) robot.way = {robot.position};
        if (!isAdrift(robot)) continue;
        // All that is known of its way is that it is on it.
        robot.speed_mps = norm(robot.velocity_mps);
        const double ahead_s = lookAheadM(robot.speed_mps, separation_m_) / robot.speed_mps;
        robot.way = {robot.position, robot.position + ahead_s * robot.velocity_mps};
    }
    std::vector<Advice> advice(robots_.size());
    if (separation_m_ == 0) return advice;
    // A copy, since a robot may be promoted on the way.
    for (const int robot : std::vector(precedence_)) advice[robot] = adviceFor(robot);
    return advice;
}

Advice Traffic::adviceFor(int robot) {
    Advice advice;
    const Role role = robots_[robot].role;
    if (role == Role::Unsteered || role == Role::Measuring) {
        manoeuvres_[robot] = {};
        return advice;
    }
    giveWay(robot, advice);
    if (!advice.wait_at) goRound(robot, advice);
    brake(robot, advice);
    if (!advice.wait_at) manoeuvres_[robot].stop.reset();
    watchHeadway(robot, advice);
    return advice;
}

std::vector<int> Traffic::others(int robot) const {
    std::vector<int> list;
    for (int other = 0; other < std::ssize(robots_); ++other) {
        if (other != robot && isFinite(robots_[other].position)) list.push_back(other);
    }
    return list;
}

bool Traffic::precedes(int robot, int other) const {
    return std::ranges::find(precedence_, robot) < std::ranges::find(precedence_, other);
}

bool Traffic::liesStill(int robot, int seen_by) const {
    const Passage& it = robots_[robot];
    if (it.role != Role::UnderWay) return !isAdrift(it);
    // One that comes later will make room by itself.
    const std::optional<Point>& refuge = manoeuvres_[robot].refuge;
    return precedes(robot, seen_by) && refuge && distance(it.position, *refuge) <= kArrivalM;
}

std::vector<int> Traffic::standingOn(int robot) const {
    std::vector<int> list = others(robot);
    std::erase_if(list, [&](int other) {
        if (liesStill(other, robot)) return true;
        if (robots_[robot].role == Role::Idle)
            return manoeuvres_[other].blocker != robot && !manoeuvres_[robot].refuge;
        return !isAdrift(robots_[other]) && precedes(robot, other);
    });
    return list;
}

bool Traffic::waysMeet(int robot, int other, double room_m) const {
    constexpr int kMoments = 16;
    const Passage& own = robots_[robot];
    const Passage& its = robots_[other];
    // Robots that are closer already may still draw apart.
    const double least_m = std::min(room_m, distance(own.position, its.position) - kWanderM);
    for (int moment = 0; moment <= kMoments; ++moment) {
        const double time_s = warningS(own.speed_mps, separation_m_) * moment / kMoments;
        const auto stretchOf = [&](const Passage& passage) {
            return Segment{placeAlong(passage.way, passage.speed_mps * time_s),
                           placeAlong(passage.way, passage.speed_mps * (time_s + kRunOnS))};
        };
        if (gapBetween(stretchOf(own), stretchOf(its)) < least_m) return true;
    }
    return false;
}

std::optional<int> Traffic::blockerOf(int robot, const Segment& leg) const {
    for (const int other : others(robot)) {
        const Segment run = runOf(robots_[other]);
        const double least_m = std::min(stoppingRoomM(), run.distanceTo(leg.from) - kWanderM);
        if (gapBetween(leg, run) < least_m) return other;
    }
    return {};
}

Point Traffic::stopOf(int robot) {
    const Passage& own = robots_[robot];
    std::optional<Point>& stop = manoeuvres_[robot].stop;
    if (stop) return *stop;
    const Point ahead = own.position + kStopAheadS * own.velocity_mps;
    stop = own.water.contains(ahead) ? ahead : own.position;
    return *stop;
}

void Traffic::giveWay(int robot, Advice& advice) {
    // It goes on only once it is clear by this much more, so that it does not stop again at once.
    constexpr double kReleaseM = 1;
    Passage& own = robots_[robot];
    Manoeuvre& manoeuvre = manoeuvres_[robot];
    const double room_m = passingRoomM() + (manoeuvre.refuge ? kReleaseM : 0);
    const std::vector<int> threats = standingOn(robot);
    const auto met =
        std::ranges::find_if(threats, [&](int other) { return waysMeet(robot, other, room_m); });
    if (met == threats.end()) return manoeuvre.refuge.reset();
    advice.other = *met;
    if (!manoeuvre.refuge || !isRefuge(robot, *manoeuvre.refuge, kNearShare)) {
        manoeuvre.refuge = findRefuge(robot, *met);
        const Point stop = stopOf(robot);
        if (manoeuvre.refuge && *manoeuvre.refuge != stop) {
            advice.rejoin_at = stop;
            manoeuvre.stop.reset();
        }
    }
    if (!manoeuvre.refuge) promote(robot, *met);
    advice.wait_at = manoeuvre.refuge ? *manoeuvre.refuge : stopOf(robot);
    own.way = {own.position, *advice.wait_at};
}

bool Traffic::isRefuge(int robot, Point place, double ahead_share) const {
    const auto isClearOf = [&](int other) {
        const Passage& its = robots_[other];
        const Path way = firstOf(its.way, ahead_share * lookAheadM(its.speed_mps, separation_m_));
        const double least_m = std::min(passingRoomM(), distance(place, its.position) - kWanderM);
        return gapBetween(place, way) >= least_m;
    };
    const Segment leg{robots_[robot].position, place};
    return std::ranges::all_of(standingOn(robot), isClearOf) &&
           (leg.length() <= kArrivalM || !blockerOf(robot, leg));
}

std::optional<Point> Traffic::findRefuge(int robot, int other) {
    constexpr int kBearings = 24;
    const Passage& own = robots_[robot];
    const Passage& its = robots_[other];
    const Point stop = stopOf(robot);
    if (isRefuge(robot, stop, 1)) return stop;

    const double room_m = passingRoomM() + kArrivalM;
    const double starboard = angleOf(its.position - own.position) - kPi / 2;
    Path places;
    for (const double rooms : {0.4, 0.7, 1.01, 1.5, 2.0, 3.0, 4.0}) {
        for (int bearing = 0; bearing < kBearings; ++bearing)
            places.push_back(stop +
                             rooms * room_m * direction(starboard + 2 * kPi * bearing / kBearings));
    }
    // In a channel it can only back away along the other's way.
    const double ahead_m = lookAheadM(its.speed_mps, separation_m_);
    for (const double share : {0.6, 0.8, 1.0})
        places.push_back(placeAlong(its.way, share * ahead_m));

    for (const double share : {1.0, kNearShare}) {
        if (isRefuge(robot, stop, share)) return stop;
        const Path way = firstOf(its.way, share * ahead_m);
        for (const Point place : places) {
            if (gapBetween(place, way) >= room_m && own.water.contains(place) &&
                isRefuge(robot, place, share) && own.can_reach(place))
                return place;
        }
    }
    return {};
}

void Traffic::promote(int robot, int over) {
    // Two that both lack room would else change parts at every call.
    constexpr double kKeepsPartS = 5;
    if (!precedes(over, robot) || now_s_ - manoeuvres_[over].promoted_s < kKeepsPartS) return;
    manoeuvres_[robot].promoted_s = now_s_;
    std::erase(precedence_, robot);
    precedence_.insert(std::ranges::find(precedence_, over), robot);
}

void Traffic::goRound(int robot, Advice& advice) {
    constexpr double kRetryS = 1;
    // It rejoins its way this many radii beyond the other, and so at a slant.
    constexpr double kExitRadii = 1.5;
    Passage& own = robots_[robot];
    double& tried_s = manoeuvres_[robot].detour_tried_s;
    if (own.role != Role::UnderWay || now_s_ - tried_s < kRetryS) return;
    const Path to_goal(own.way.begin(),
                       own.way.begin() + static_cast<std::ptrdiff_t>(own.goal) + 1);
    const double near_m = kNearShare * lookAheadM(own.speed_mps, separation_m_);
    for (const int other : others(robot)) {
        const Point place = robots_[other].position;
        const double from_ends_m =
            std::min(distance(place, own.position), distance(place, to_goal.back()));
        const double least_m = std::min(stoppingRoomM() + kWanderM, from_ends_m - kWanderM);
        const bool is_in_the_way = gapBetween(place, firstOf(to_goal, near_m)) < least_m;
        const bool has_taken_goal = distance(place, to_goal.back()) < stoppingRoomM();
        if (!liesStill(other, robot) || !is_in_the_way || has_taken_goal) continue;
        tried_s = now_s_;
        for (const double radius_m : {passingRoomM() + kArrivalM, stoppingRoomM() + kWanderM}) {
            const double exit_m = nearestAlong(to_goal, place) + kExitRadii * radius_m;
            advice.detour = detourRound(robot, placeAlong(to_goal, exit_m), radius_m);
            if (advice.detour.empty()) continue;
            advice.other = other;
            own.way = advice.detour;
            own.way.insert(own.way.begin(), own.position);
            own.goal = 1;
            return;
        }
    }
}

Path Traffic::detourRound(int robot, Point exit, double radius_m) const {
    constexpr int kCorners = 8;
    constexpr double kSearchRadii = 4;
    const Passage& own = robots_[robot];
    const Box near = Box::of(std::array{own.position, exit}).grown(kSearchRadii * radius_m);
    Region water = intersection(own.water, Region::of(near));
    for (const int other : others(robot)) {
        if (!liesStill(other, robot)) continue;
        const Polygon room = polygonAround({robots_[other].position, radius_m}, kCorners);
        water = difference(water, Region({room}));
    }
    if (water.empty()) return {};
    const Router router(water, 0);
    if (router.navigable().empty()) return {};
    return router.path(router.snap(own.position), router.snap(exit)).value_or(Path());
}

void Traffic::brake(int robot, Advice& advice) {
    const Passage& own = robots_[robot];
    Manoeuvre& manoeuvre = manoeuvres_[robot];
    const double run_m = own.speed_mps * (kRunOnS + own.age_s);
    manoeuvre.blocker = blockerOf(robot, {own.position, placeAlong(own.way, run_m)});
    if (!manoeuvre.blocker) return;
    const int other = *manoeuvre.blocker;
    const Passage& its = robots_[other];
    const bool stays =
        liesStill(other, robot) && its.role != Role::Measuring && its.role != Role::UnderWay;
    if (!advice.wait_at && stays && distance(its.position, own.way[own.goal]) < stoppingRoomM()) {
        advice.taken_goal = own.way[own.goal];
        // There is no need for the other to make room.
        manoeuvre.blocker.reset();
    }
    advice.wait_at = stopOf(robot);
    advice.other = other;
}

void Traffic::watchHeadway(int robot, Advice& advice) {
    constexpr double kPatienceS = 60;
    const Passage& own = robots_[robot];
    Manoeuvre& manoeuvre = manoeuvres_[robot];
    const bool has_moved = distance(own.position, manoeuvre.headway) > passingRoomM();
    const bool may_stand = own.role == Role::Idle ||
                           (advice.other >= 0 && robots_[advice.other].role == Role::Measuring);
    if (has_moved || may_stand || manoeuvre.headway_s > now_s_) {
        manoeuvre.headway = own.position;
        manoeuvre.headway_s = now_s_;
    }
    const double passing_s = lookAheadM(own.speed_mps, separation_m_) / own.speed_mps;
    const bool is_hindered = advice.wait_at || !advice.detour.empty();
    advice.is_stuck = is_hindered && now_s_ - manoeuvre.headway_s > kPatienceS + passing_s;
    const double in_vain_s = now_s_ - std::max(manoeuvre.headway_s, manoeuvre.turns_dropped_s);
    advice.drops_turns = !advice.detour.empty() && in_vain_s > passing_s / 2;
    if (advice.drops_turns) manoeuvre.turns_dropped_s = now_s_;
}

}  // namespace transect
