#pragma once

#include <cstdint>

#include "core/geo/router.h"
#include "core/model/goals/goal_spec.h"
#include "core/model/model_spec.h"
#include "core/route/motion.h"
#include "core/route/waypoint.h"

namespace transect {

struct Vehicle {
    double speed_mps = 2;
    double turn_rate_dps = 60;
    double hit_radius_m = 1;
    double budget_m = kInfinity;
    /// If there is one, the robots end at the depot with this share of the budget and of the time
    /// left.
    std::optional<double> reserve;
    std::optional<double> least_depth_m;
    /// As a battery is spent. Else the budget is a distance over the ground.
    bool budget_through_water = false;
};

struct Sensor {
    bool on_the_move = true;
    double period_s = 1;
    double noise_sd = 0;
    double sample_time_s = 0;
};

struct Navigation {
    double noise_m = 0;
    Point bias_m;
    double drift = 0;
    double outage_s = 0;
    double fix_s = 30;

    bool isPerfect() const { return noise_m == 0 && bias_m == Point{} && drift * outage_s == 0; }
};

struct RadioLink {
    double range_m = kInfinity;
    double loss = 0;

    bool isPerfect() const { return std::isinf(range_m) && loss == 0; }
};

/// What one robot of an unequal team can do.
struct Member {
    double speed_mps = 2;
    double budget_m = kInfinity;
    double noise_sd = 0;
    /// For its own turning radius.
    Router router;
};

/// All that an algorithm may know before the mission starts.
struct Setup {
    /// Finds what can be reached from `starts`, which are moved just clear of the shore if need be.
    Setup(Region whole_area, Router area_router, std::vector<Point> robot_starts);

    Region area;
    /// For the widest turning radius of the team, so that any robot can go wherever it leads.
    Router router;
    double clearance_m = 0;
    /// The parts of the area in which a robot starts.
    Region reachable;
    std::vector<Point> starts;
    /// Where closed tours begin and end.
    Point depot;
    /// A home of its own for each robot, or else none.
    std::vector<Point> berths;
    /// Of an unequal team, these two have the mean speed, budget and noise.
    Vehicle vehicle;
    Sensor sensor;
    /// One for each robot, or none if they are alike.
    std::vector<Member> members;
    Navigation navigation;
    RadioLink radio;
    double time_limit_s = kInfinity;
    std::uint64_t seed = 1;
    Current current;
    /// How the mission's samples are mapped in the end. The water takes in the keep-outs.
    ModelSpec survey_model;
    Surroundings surroundings;
    GoalSpec goal;

    int robots() const { return static_cast<int>(starts.size()); }
    double speedOf(int robot) const;
    double budgetOf(int robot) const;
    double noiseOf(int robot) const;
    /// How many of the team's typical readings one of this robot's is worth.
    double readingWeightOf(int robot) const;
    /// The setup of a team whose robots are all like this one.
    Setup asFor(int robot) const;
    Motion motion() const { return {vehicle.speed_mps, current}; }
    /// Its berth, or else the depot, or its start if the depot lies in other water.
    Point homeOf(int robot) const;
    /// What driving this way takes of a robot's budget.
    double costM(std::span<const Point> way) const;
    /// The side of a square as large as the reachable area.
    double scaleM() const { return std::sqrt(reachable.area()); }
    double sampleSpacingM() const { return vehicle.speed_mps * sensor.period_s; }
    /// The distance that the budget and the time limit allow a robot, or else a customary one.
    double plannedDistanceM(int robot) const;
    /// The mean of those.
    double plannedDistanceM() const;
    /// The longest time that a robot takes for its own.
    double plannedTimeS() const;

    /// The navigable part in which a robot starts.
    int partOf(int robot) const { return router.navigable().partAt(starts[robot]); }
    Region waterOf(int robot) const { return Region({router.navigable().parts()[partOf(robot)]}); }
    /// The robots, grouped by that part.
    std::vector<std::vector<int>> teams() const;

    /// A goal at which the sensor reads, stopping only if it must.
    Waypoint site(Point position) const { return {position, sensor.on_the_move ? 0 : 1}; }
    /// A path as goals, with sites every `spacing_m` if the sensor has to stop.
    Route sitesAlong(const Path& path, double spacing_m) const;
};

/// Points near `first` to make up `count` starts, spread so that no two coincide.
std::vector<Point> startsNear(const Router& router, std::vector<Point> given, int count);

/// For each robot, the place nearest to the one that it wants that is `gap_m` from those before it.
/// In water too small for that, they are as far apart as can be found.
std::vector<Point> berthsNear(const Router& router, std::span<const Point> wanted, double gap_m);

/// A place near the south-western shore of the largest part.
Point defaultStart(const Router& router);

}  // namespace transect
