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
        /// For each of them, if they are to sweep again and again. One that has failed has none.
        std::vector<Path> whole_sweeps;
        /// What was unfinished when it was last looked over for gaps.
        double gaps_m = kInfinity;
        bool is_done = false;
        /// How many of them have failed.
        int losses = 0;
        /// After a loss, the lanes have been spread further, and are no longer those that were
        /// driven.
        bool is_spread_anew = false;
    };

    /// Lines that are still to be driven.
    struct Work {
        std::vector<Segment> shore;
        std::vector<Segment> lanes;

        bool empty() const { return shore.empty() && lanes.empty(); }
        double lengthM() const { return lengthOf(shore) + lengthOf(lanes); }
    };

    /// Those of a team that can drive now.
    struct Crew {
        std::vector<int> robots;
        std::vector<Point> positions;
        /// None while they are alike.
        std::vector<Ability> abilities;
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
        const auto losses = std::ranges::count_if(
            team.robots, [&](int robot) { return situation.robots[robot].has_failed; });
        const bool has_new_loss = losses > std::exchange(team.losses, static_cast<int>(losses));
        const bool has_changed = has_newcomer || has_new_loss;
        if (!has_changed && (team.is_done || !is_idle)) return;
        const Crew crew = crewOf(team, situation);
        if (repeat_ && has_changed) planWholeSweeps(team, situation);
        if (has_new_loss && spendsItsBudget()) spreadToFit(team, crew, situation);
        const Work work = workLeft(team, situation);
        const bool is_worth_driving =
            !work.empty() && (has_changed || work.lengthM() < kLeastProgress * team.gaps_m);
        team.gaps_m = has_changed ? kInfinity : work.lengthM();
        // Real robots leave gaps where a link was lost, or where one gave way or was called home.
        // So do robots that heard of a loss at different times.
        const bool may_leave_gaps = situation.is_live || (losses > 0 && situation.own_robot);
        team.is_done = !is_worth_driving || !may_leave_gaps || repeat_;
        if (!is_worth_driving) return;
        const std::vector<Path> paths = pathsOf(work, crew);
        for (std::size_t i = 0; i < paths.size(); ++i)
            orders.push_back({crew.robots[i], setup().sitesAlong(paths[i], team.site_spacing_m)});
    }

    bool spendsItsBudget() const {
        const bool is_limited =
            std::isfinite(setup().vehicle.budget_m) || std::isfinite(setup().time_limit_s);
        return is_limited && !stated_ && !repeat_ && !arguments_.optional("spacing_m");
    }

    Crew crewOf(const Team& team, const Situation& situation) const {
        Crew crew;
        for (const int robot : team.robots) {
            const RobotView& view = situation.robots[robot];
            if (!view.isActive()) continue;
            crew.robots.push_back(robot);
            crew.positions.push_back(view.position);
            if (!setup().members.empty() || team.losses > 0)
                crew.abilities.push_back({setup().speedOf(robot), view.range_m});
        }
        return crew;
    }

    std::vector<Path> pathsOf(const Work& work, const Crew& crew) const {
        if (crew.robots.empty()) return {};
        return sweepPaths(setup().router, crew.positions, work.shore, work.lanes, crew.abilities);
    }

    /// The lanes were to use up the whole team's budget, so fewer robots need wider ones.
    void spreadToFit(Team& team, const Crew& crew, const Situation& situation) const {
        constexpr double kWidening = 1.08;
        while (team.pattern.spacing_m < setup().scaleM() / 2) {
            const std::vector<Path> paths = pathsOf(workLeft(team, situation), crew);
            if (areInRange(setup().router, crew.positions, paths, crew.abilities)) return;
            team.pattern.spacing_m *= kWidening;
            team.pattern.inset_m *= kWidening;
            team.is_spread_anew = true;
        }
    }

    void planWholeSweeps(Team& team, const Situation& situation) const {
        std::vector<std::size_t> working;
        std::vector<Point> starts;
        std::vector<Ability> abilities;
        for (std::size_t i = 0; i < team.robots.size(); ++i) {
            const int robot = team.robots[i];
            if (situation.robots[robot].has_failed) continue;
            working.push_back(i);
            starts.push_back(setup().starts[robot]);
            if (!setup().members.empty()) abilities.push_back({setup().speedOf(robot)});
        }
        team.whole_sweeps.assign(team.robots.size(), {});
        if (working.empty()) return;
        const std::vector<Path> paths =
            lawnmowerPaths(setup().router, starts, team.pattern, abilities);
        for (std::size_t i = 0; i < working.size(); ++i) team.whole_sweeps[working[i]] = paths[i];
    }

    void sweepAgain(const Team& team, const Situation& situation,
                    std::vector<Order>& orders) const {
        for (std::size_t i = 0; i < team.robots.size(); ++i) {
            if (situation.robots[team.robots[i]].needsRoute() && i < team.whole_sweeps.size())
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
        if (team.is_spread_anew)
            return {uncoveredLines(whole.shore, team.pattern, done),
                    uncoveredLines(whole.lanes, team.pattern, done)};
        // A robot turns on to a lane this far beside it, and closes with it only by the far end.
        const double wander_m = setup().vehicle.hit_radius_m;
        const double stub_m = setup().sensor.on_the_move ? step_m : 0;
        return {undrivenLines(whole.shore, team.pattern.spacing_m, done, wander_m, 0),
                undrivenLines(whole.lanes, team.pattern.spacing_m, done, wander_m, stub_m)};
    }

    /// The lanes depend on the setup alone, so a mission that goes on finds the same ones again.
    Team teamOf(const std::vector<int>& robots, const Situation& situation) const {
        std::vector<Point> starts;
        std::vector<Ability> abilities;
        for (const int robot : robots) {
            starts.push_back(setup().starts[robot]);
            abilities.push_back({setup().speedOf(robot), std::min(setup().plannedDistanceM(robot),
                                                                  freshRangeM(setup(), robot))});
        }
        Team team{robots, lanePatternOf(arguments_, setup().waterOf(robots.front()))};
        if (stated_) {
            spreadForBound(*stated_, team, situation);
        } else {
            if (team.pattern.spacing_m == 0) spreadForBudget(starts, abilities, team, situation);
            team.site_spacing_m = team.pattern.spacing_m;
        }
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

    LanePattern patternFor(std::span<const Point> starts, std::span<const Ability> abilities,
                           const LanePattern& wanted) const {
        const double range_m = typicalRangeM(abilities);
        if (setup().members.empty()) abilities = {};
        return patternForBudget(setup().router, starts, range_m, wanted, abilities);
    }

    /// Robots that are alike get equal shares, which must fit the least range.
    double typicalRangeM(std::span<const Ability> abilities) const {
        if (setup().members.empty())
            return std::ranges::min(abilities, {}, &Ability::range_m).range_m;
        double total_m = 0;
        for (const Ability& ability : abilities) total_m += ability.range_m;
        return total_m / real(abilities.size());
    }

    void spreadForBudget(std::span<const Point> starts, std::vector<Ability> abilities, Team& team,
                         const Situation& situation) const {
        const LanePattern wanted = team.pattern;
        const double range_m = typicalRangeM(abilities);
        team.pattern = patternFor(starts, abilities, wanted);
        team.site_spacing_m = team.pattern.spacing_m;
        std::vector<Point> positions;
        for (std::size_t i = 0; i < team.robots.size(); ++i) {
            const RobotView& view = situation.robots[team.robots[i]];
            if (!view.isActive()) return;
            positions.push_back(view.position);
            abilities[i].range_m = std::min(abilities[i].range_m, view.range_m);
        }
        const double left_m = typicalRangeM(abilities);
        if (left_m > kNearlyAll * range_m) return;
        // After another algorithm's start, the lanes are spread for what it has left of the budget.
        const double finished_m = wholeWork(team).lengthM() - workLeft(team, situation).lengthM();
        const double driven_m = (range_m - left_m) * real(team.robots.size());
        if (finished_m < kOnTheLanesShare * driven_m)
            team.pattern = patternFor(positions, abilities, wanted);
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
    // A scenario that does not name them keeps the lanes that it has always had.
    Parameter lanes = parameterNamed(lawnmowerMethod().parameters, "lanes");
    lanes.fallback = std::string("straight");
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
                lanes,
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
