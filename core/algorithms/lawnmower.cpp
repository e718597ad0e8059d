#include "core/algorithms/built_in.h"
#include "core/algorithms/online_mapping.h"
#include "core/algorithms/stated_model.h"
#include "core/base/limits.h"
#include "core/mission/homing.h"
#include "core/plan/surveyable_area.h"
#include "core/route/sweep.h"

namespace transect {
namespace {

/// Of a budget, with which the lanes for all of it are still driven.
constexpr double kNearlyAll = 0.8;
/// A lawnmower has finished lanes for at least this share of its way, and others for less.
constexpr double kOnTheLanesShare = 0.5;

/// The samples' places. Between a robot's readings that are about `step_m` apart it adds more, so
/// that a sensor which reads rarely still marks whole lanes of `spacing_m` as driven.
Path sampledPlaces(std::span<const Sample> samples, double step_m, double spacing_m) {
    // With the current, a robot goes up to twice as far between readings.
    constexpr double kLongestSteps = 2;
    constexpr double kPlacesInSpacing = 4;
    Path places;
    std::map<int, Point> latest;
    for (const Sample& sample : samples) {
        const Point before = latest.try_emplace(sample.robot, sample.position).first->second;
        const double gap_m = distance(before, sample.position);
        const int pieces =
            gap_m < kLongestSteps * step_m ? ceilToInt(kPlacesInSpacing * gap_m / spacing_m) : 1;
        for (int piece = 1; piece < pieces; ++piece)
            places.push_back(lerp(before, sample.position, real(piece) / pieces));
        places.push_back(sample.position);
        latest[sample.robot] = sample.position;
    }
    return places;
}

class Lawnmower final : public OnlineMapping {
public:
    Lawnmower(const Setup& setup, const Arguments& arguments)
        : OnlineMapping(setup, arguments),
          arguments_(arguments),
          repeat_(arguments.flag("repeat")),
          was_active_(setup.robots(), false) {
        if (arguments.optional("max_var") && !arguments.optional("spacing_m"))
            stated_.emplace(setup, arguments);
        if (repeat_ && std::isinf(setup.vehicle.budget_m) && std::isinf(setup.time_limit_s)) {
            fail("repeat needs a budget or a time limit, or the mission would never end");
        }
    }

    bool isDone() const override { return !repeat_ && std::ranges::all_of(teams_, &Team::is_done); }

    /// Lanes that were spread for a bound are judged by the model that the bound is about.
    Prediction predict(std::span<const Point> points) override {
        return stated_ ? stated_->map({})->predict(points) : OnlineMapping::predict(points);
    }

private:
    /// The robots that share one water, and their lanes.
    struct Team {
        std::vector<int> robots;
        LanePattern pattern;
        double site_spacing_m = 0;
        /// For each of them, if they are to sweep again and again.
        std::vector<Path> whole_sweeps;
        /// What was unfinished when it was last looked over for gaps.
        double gaps_m = kInfinity;
        bool is_done = false;
    };

    /// Lines that are still to be driven.
    struct Work {
        std::vector<Segment> shore;
        std::vector<Segment> lanes;

        bool empty() const { return shore.empty() && lanes.empty(); }
        double lengthM() const { return lengthOf(shore) + lengthOf(lanes); }
    };

    std::vector<Order> plan(const Situation& situation, bool /*relearned*/) override {
        if (stated_) follow(situation, *stated_);
        if (teams_.empty()) {
            for (const std::vector<int>& robots : setup().teams())
                teams_.push_back(teamOf(robots, situation));
        }
        std::vector<Order> orders;
        for (Team& team : teams_) {
            const std::size_t before = orders.size();
            lead(team, situation, orders);
            if (repeat_ && orders.size() == before) sweepAgain(team, situation, orders);
        }
        for (int robot = 0; robot < setup().robots(); ++robot)
            was_active_[robot] = situation.robots[robot].isActive();
        return orders;
    }

    void lead(Team& team, const Situation& situation, std::vector<Order>& orders) const {
        // Water that a round of driving has hardly made less cannot be reached.
        constexpr double kLeastProgress = 0.9;
        const bool has_newcomer = std::ranges::any_of(team.robots, [&](int robot) {
            return situation.robots[robot].isActive() && !was_active_[robot];
        });
        const bool is_idle = std::ranges::all_of(team.robots, [&](int robot) {
            return !situation.robots[robot].isActive() || situation.robots[robot].needsRoute();
        });
        if (!has_newcomer && (team.is_done || !is_idle)) return;
        const Work work = workLeft(team, situation);
        const bool is_worth_driving =
            !work.empty() && (has_newcomer || work.lengthM() < kLeastProgress * team.gaps_m);
        team.gaps_m = has_newcomer ? kInfinity : work.lengthM();
        // Real robots leave gaps where a link was lost, or where one gave way or was called home.
        team.is_done = !is_worth_driving || !situation.is_live || repeat_;
        if (is_worth_driving) share(work, team, situation, orders);
    }

    void share(const Work& work, const Team& team, const Situation& situation,
               std::vector<Order>& orders) const {
        std::vector<int> active;
        std::vector<Point> positions;
        for (const int robot : team.robots) {
            if (!situation.robots[robot].isActive()) continue;
            active.push_back(robot);
            positions.push_back(situation.robots[robot].position);
        }
        if (active.empty()) return;
        const std::vector<Path> paths =
            sweepPaths(setup().router, positions, work.shore, work.lanes);
        for (std::size_t i = 0; i < active.size(); ++i)
            orders.push_back({active[i], setup().sitesAlong(paths[i], team.site_spacing_m)});
    }

    void sweepAgain(const Team& team, const Situation& situation,
                    std::vector<Order>& orders) const {
        for (std::size_t i = 0; i < team.robots.size(); ++i) {
            if (situation.robots[team.robots[i]].needsRoute())
                orders.push_back({team.robots[i],
                                  setup().sitesAlong(team.whole_sweeps[i], team.site_spacing_m)});
        }
    }

    Work wholeWork(const Team& team) const {
        const int first = team.robots.front();
        return {shoreSegments(setup().router, setup().starts[first], team.pattern),
                laneSegments(setup().router, setup().partOf(first), team.pattern)};
    }

    Work workLeft(const Team& team, const Situation& situation) const {
        Work whole = wholeWork(team);
        // Real robots take samples while they wait to be started.
        const bool has_set_out = std::ranges::any_of(situation.samples, [&](const Sample& sample) {
            const double from_start_m = distance(sample.position, setup().starts[sample.robot]);
            return from_start_m > 2 * setup().vehicle.hit_radius_m;
        });
        if (situation.time_s == 0 || !has_set_out) return whole;
        const double step_m =
            setup().sensor.on_the_move ? setup().sampleSpacingM() : team.site_spacing_m;
        const Path done = sampledPlaces(situation.samples, step_m, team.pattern.spacing_m);
        // A robot turns on to a lane this far beside it, and closes with it only by the far end.
        const double wander_m = setup().vehicle.hit_radius_m;
        const double stub_m = setup().sensor.on_the_move ? step_m : 0;
        return {undrivenLines(whole.shore, team.pattern.spacing_m, done, wander_m, 0),
                undrivenLines(whole.lanes, team.pattern.spacing_m, done, wander_m, stub_m)};
    }

    /// The lanes depend on the setup alone, so a mission that goes on finds the same ones again.
    Team teamOf(const std::vector<int>& robots, const Situation& situation) const {
        const Router& router = setup().router;
        std::vector<Point> starts;
        double range_m = setup().plannedDistanceM();
        for (const int robot : robots) {
            starts.push_back(setup().starts[robot]);
            range_m = std::min(range_m, freshRangeM(setup(), robot));
        }
        Team team{robots, lanePatternOf(arguments_, setup().waterOf(robots.front()))};
        if (stated_) {
            spreadForBound(*stated_, team, situation);
        } else {
            if (team.pattern.spacing_m == 0) spreadForBudget(starts, range_m, team, situation);
            team.site_spacing_m = team.pattern.spacing_m;
        }
        if (repeat_) team.whole_sweeps = lawnmowerPaths(router, starts, team.pattern);
        return team;
    }

    void spreadForBound(const StatedModel& stated, Team& team, const Situation& situation) const {
        const Point start = setup().starts[team.robots.front()];
        Findings said_already;
        const Region area = surveyableArea(
            {setup().area, setup().router, setup().clearance_m, start}, said_already);
        const PlacementProblem problem(area, setup().router, start, stated.prior(), stated.maxVar(),
                                       {}, limits::kSites, situation.progress);
        team.site_spacing_m = setup().sensor.on_the_move
                                  ? setup().sampleSpacingM()
                                  : problem.latticeSpacing() / (2 * problem.repeats());
        team.pattern = widestLanes(problem, team.pattern, team.site_spacing_m);
    }

    void spreadForBudget(std::span<const Point> starts, double range_m, Team& team,
                         const Situation& situation) const {
        const LanePattern wanted = team.pattern;
        team.pattern = patternForBudget(setup().router, starts, range_m, wanted);
        team.site_spacing_m = team.pattern.spacing_m;
        std::vector<Point> positions;
        double left_m = range_m;
        for (const int robot : team.robots) {
            positions.push_back(situation.robots[robot].position);
            left_m = std::min(left_m, situation.robots[robot].range_m);
        }
        if (left_m <= 0 || left_m > kNearlyAll * range_m) return;
        // After another algorithm's start, the lanes are spread for what it has left of the budget.
        const double finished_m = wholeWork(team).lengthM() - workLeft(team, situation).lengthM();
        const double driven_m = (range_m - left_m) * real(team.robots.size());
        if (finished_m < kOnTheLanesShare * driven_m)
            team.pattern = patternForBudget(setup().router, positions, left_m, wanted);
    }

    Arguments arguments_;
    bool repeat_;
    std::optional<StatedModel> stated_;
    std::vector<Team> teams_;
    std::vector<bool> was_active_;
};

}  // namespace

AlgorithmInfo lawnmowerAlgorithm() {
    using P = Parameter;
    return {"lawnmower",
            "Sweeps the area in parallel lanes.",
            OnlineMapping::withModelParameters({
                P::number("spacing_m", "Lane spacing", "m", 1e-3, 1e8, {},
                          "By default, the lanes are spread to meet the variance bound, or else to "
                          "use the whole budget."),
                P::number("max_var", "Variance bound", "", 1e-20, 1e20, {},
                          "The variance to stay under everywhere, given the kernel and the first "
                          "hyperparameters.",
                          "none"),
                parameterNamed(StatedModel::parameters(), "kernel"),
                parameterNamed(lawnmowerMethod().parameters, "bearing_deg"),
                parameterNamed(lawnmowerMethod().parameters, "cross_spacing_m"),
                parameterNamed(lawnmowerMethod().parameters, "shore_pass"),
                P::flag("repeat", "Repeat", false,
                        "Sweep again and again, until the budget or the time runs out."),
            }),
            false,
            construct<Lawnmower>,
            RadioUse::MapsOnly};
}

}  // namespace transect
