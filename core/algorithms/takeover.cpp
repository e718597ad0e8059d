#include "core/algorithms/takeover.h"

#include <numeric>

#include "core/geo/point_index.h"
#include "core/route/ability.h"
#include "core/route/leg_costs.h"

namespace transect {
namespace {

/// A site that has been driven to so often with no reading cannot be reached.
constexpr int kMostHandovers = 3;

double lengthAheadM(const RobotView& view) {
    if (view.route.empty()) return 0;
    return distance(view.position, view.route.front().position) + pathLength(pathOf(view.route));
}

}  // namespace

double siteRadiusM(const Setup& setup) {
    constexpr double kDriftShare = 1.2;
    return kDriftShare * setup.vehicle.hit_radius_m + 1e-6 * setup.scaleM();
}

void Takeover::noteTour(int robot, const Route& goals, bool may_reorder) {
    may_reorder_ = may_reorder_ && may_reorder;
    for (const Waypoint& goal : goals) {
        if (goal.samples > 0) sites_.push_back({{goal.position, goal.samples}, robot});
    }
}

std::vector<Order> Takeover::orders(const Situation& situation) {
    const std::ptrdiff_t losses =
        std::ranges::count(situation.robots, true, &RobotView::has_failed);
    bool is_due = std::exchange(losses_, losses) != losses;
    has_had_loss_ = has_had_loss_ || is_due;
    // Robots that heard of the loss at different times may each have left a site to the other.
    for (int robot = 0; has_had_loss_ && robot < setup_.robots(); ++robot) {
        const bool is_idle = situation.robots[robot].needsRoute();
        is_due = is_due || (is_idle && !was_idle_[robot]);
        was_idle_[robot] = is_idle;
    }
    std::vector<Order> orders;
    if (!is_due) return orders;
    for (Site& site : sites_)
        site.is_lost = site.is_lost || situation.robots[site.robot].has_failed;
    for (const std::vector<int>& team : setup_.teams())
        share(orphansOf(team, situation), team, situation, orders);
    for (const Order& order : orders) was_idle_[order.robot] = false;
    return orders;
}

std::vector<std::size_t> Takeover::orphansOf(const std::vector<int>& team,
                                             const Situation& situation) const {
    std::vector<Point> ahead;
    for (const int robot : team) {
        for (const Waypoint& waypoint : situation.robots[robot].route) {
            if (waypoint.samples > 0) ahead.push_back(waypoint.position);
        }
    }
    const PointIndex planned(std::move(ahead));
    const PointIndex measured(positionsOf(observationsOf(situation.samples)));
    const double near_m = siteRadiusM(setup_);
    std::vector<std::size_t> orphans;
    for (std::size_t i = 0; i < sites_.size(); ++i) {
        const Site& site = sites_[i];
        if (!site.is_lost || site.handovers == kMostHandovers ||
            std::ranges::count(team, site.robot) == 0)
            continue;
        if (std::ssize(measured.within(site.goal.position, near_m)) < site.goal.samples &&
            planned.within(site.goal.position, near_m).empty())
            orphans.push_back(i);
    }
    return orphans;
}

void Takeover::share(const std::vector<std::size_t>& orphans, const std::vector<int>& team,
                     const Situation& situation, std::vector<Order>& orders) {
    std::vector<int> crew = team;
    std::erase_if(crew, [&](int robot) { return !situation.robots[robot].isActive(); });
    if (orphans.empty()) return;
    falls_short_ = crew.empty();
    if (crew.empty()) return;
    std::vector<double> along_m{0};
    for (std::size_t i = 1; i < orphans.size(); ++i) {
        const Point from = sites_[orphans[i - 1]].goal.position;
        along_m.push_back(along_m.back() + distance(from, sites_[orphans[i]].goal.position));
    }

    // Each gets what it takes to fill its fair share of all that is left.
    std::vector<Ability> abilities;
    std::vector<double> own_m;
    for (const int robot : crew) {
        abilities.push_back({setup_.speedOf(robot), situation.robots[robot].range_m});
        own_m.push_back(lengthAheadM(situation.robots[robot]));
    }
    const double lost_m = along_m.back() + siteRadiusM(setup_);
    std::vector<double> room_m =
        fairSharesM(abilities, std::reduce(own_m.begin(), own_m.end(), lost_m));
    for (std::size_t i = 0; i < crew.size(); ++i) room_m[i] = std::max(0.0, room_m[i] - own_m[i]);
    const double all_room_m = std::reduce(room_m.begin(), room_m.end());

    std::size_t next = 0;
    double given_m = 0;
    for (std::size_t i = 0; i < crew.size(); ++i) {
        given_m = i + 1 == crew.size() ? kInfinity : given_m + lost_m * room_m[i] / all_room_m;
        Route more;
        for (; next < orphans.size() && along_m[next] < given_m; ++next) {
            Site& site = sites_[orphans[next]];
            if (situation.own_robot.value_or(crew[i]) == crew[i]) ++site.handovers;
            more.push_back(site.goal);
        }
        if (more.empty()) continue;
        RobotView view = situation.robots[crew[i]];
        orders.push_back({crew[i], goalsWith(crew[i], view, more)});
        // The way home measures nothing.
        view.route = std::span(orders.back().goals).first(orders.back().goals.size() - 1);
        falls_short_ = falls_short_ || lengthAheadM(view) > view.range_m;
    }
}

Route Takeover::goalsWith(int robot, const RobotView& view, Route more) const {
    const Waypoint home{setup_.homeOf(robot), 0, false};
    Route goals;
    for (const Waypoint& waypoint : view.route) {
        const bool is_call_at_home =
            distance(waypoint.position, home.position) < siteRadiusM(setup_);
        if (waypoint.samples > 0 || (!may_reorder_ && (waypoint.is_goal || is_call_at_home)))
            goals.push_back({waypoint.position, waypoint.samples});
    }
    goals.insert(goals.end(), more.begin(), more.end());
    if (may_reorder_) {
        Path places{view.position};
        for (const Waypoint& goal : goals)
            places.push_back(setup_.router.snap(goal.position, setup_.partOf(robot)));
        const LegCosts costs(setup_.router, places);
        more.clear();
        for (const int place : shortTour(places, {.cost = costs.function(), .open = true})) {
            if (place > 0) more.push_back(goals[place - 1]);
        }
        goals = std::move(more);
    }
    goals.push_back(home);
    return goals;
}

}  // namespace transect
