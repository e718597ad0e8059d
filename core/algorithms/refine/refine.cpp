#include <utility>

#include "core/algorithms/built_in.h"
#include "core/algorithms/refine/alternate_lanes.h"
#include "core/algorithms/refine/bound.h"
#include "core/geo/region_ops.h"
#include "core/mission/homing.h"
#include "core/plan/shaping/drafts.h"
#include "core/plan/shaping/paced_readings.h"
#include "core/plan/shaping/tour_draft.h"
#include "core/route/lanes.h"
#include "core/route/river.h"

namespace transect::refine {
namespace {

/// What the planner keeps of one robot.
struct Crew {
    int robot = 0;
    std::optional<Point> position;
    bool is_active = false;
    double driven_since_plan_m = 0;
    /// A new plan is due when this much of its route is left, so that it never has to wait for one.
    double lead_m = 0;
    /// How many plans in a row have got it nowhere. Shoals can close the water that a route leads
    /// to, which the planner does not know.
    int futile_plans = 0;

    bool isStuck() const {
        constexpr int kMostFutilePlans = 3;
        return futile_plans >= kMostFutilePlans;
    }
};

/// The robots that share one body of water.
struct Team {
    std::vector<Crew> crews;
    Region area;
    /// Of the lanes that the whole budget would buy.
    double spacing_m = 0;
    /// Distances are of the team as a whole.
    double driven_m = 0;
    /// Nothing before the first plan.
    std::optional<double> first_pass_m;
    /// How many plans have reached to the end.
    int last_plans = 0;
    /// The range at which the next plan is made, whatever is left of the routes.
    double replan_at_m = 0;
    /// The robots have been given even lanes for all their range.
    bool is_on_lanes = false;
    bool is_done = false;
    /// What is to be said of the bound, once the team is done.
    std::string warning;

    double sideM() const { return std::sqrt(area.area()); }
};

/// What one plan is to do.
struct Stage {
    enum class Kind {
        /// A coarse look at all of the area.
        FirstPass,
        /// Half of it is driven before the next is made.
        Rolling,
        /// All of it is driven, and then the bound is checked.
        ToBound,
        /// It spends all the range.
        Last,
    };

    Kind kind = Kind::Last;
    double length_m = 0;
};

double rangeOf(const Team& team, const Situation& situation) {
    double range_m = 0;
    for (const Crew& crew : team.crews)
        range_m += std::max(0.0, situation.robots[crew.robot].range_m);
    return range_m;
}

std::vector<int> activeRobotsOf(const Team& team) {
    std::vector<int> robots;
    for (const Crew& crew : team.crews) {
        if (crew.is_active) robots.push_back(crew.robot);
    }
    return robots;
}

double routeLeftM(const RobotView& robot) {
    double length_m = 0;
    Point from = robot.position;
    for (const Waypoint& waypoint : robot.route)
        length_m += distance(std::exchange(from, waypoint.position), waypoint.position);
    return length_m;
}

/// In a winding water, or with few lanes, leaving every other one out wastes the way between them.
bool suitsAlternateLanes(const Team& team) {
    constexpr double kLeastHullShare = 0.8;
    constexpr double kLeastLanes = 8;
    return team.area.area() >
               kLeastHullShare * convexHull(team.area.parts().front().outer).area() &&
           widthAcross(team.area, laneAngle(team.area)) > kLeastLanes * team.spacing_m;
}

/// The distance between a robot's readings, or 0 if it cannot be foreseen where they will fall.
double readingPaceM(const Setup& own) {
    // Of the pace. The slips at the corners add up until the next plan.
    constexpr double kMostSlipShare = 0.05;
    if (!own.sensor.on_the_move || own.router.turnRadiusM() > 0 || !own.current.isStill()) return 0;
    const Vehicle& vehicle = own.vehicle;
    const double slip_m = vehicle.hit_radius_m + vehicle.speed_mps * 90 / vehicle.turn_rate_dps;
    return slip_m <= kMostSlipShare * own.sampleSpacingM() ? own.sampleSpacingM() : 0;
}

/// A model promises more than it keeps, so lanes are left only for a clear gain.
bool isWorthLeavingLanes(const Shaped& shaped, const Shaped& lanes) {
    constexpr double kNeededShare = 0.8;
    return shaped.cost < kNeededShare * lanes.cost;
}

double evenSpacingM(double area_m2, double distance_m) {
    return std::min(area_m2 / distance_m, std::sqrt(area_m2) / 2);
}

/// A coarse pass over the whole area, and then routes that lower the variance which the goal cares
/// about.
class Refine final : public Algorithm {
public:
    Refine(const Setup& setup, const Arguments& arguments)
        : setup_(setup),
          goal_(goalOf(setup.goal)),
          explore_(arguments.optional("explore").value_or(goal_.pace.explore)),
          replans_(roundToInt(arguments.optional("replans").value_or(goal_.pace.replans))),
          max_var_(arguments.optional("max_var")),
          belief_(setup,
                  evenSpacingM(setup.reachable.area(), setup.plannedDistanceM() * setup.robots())) {
        for (const std::vector<int>& robots : setup.teams()) {
            const int part = setup.area.partAt(setup.starts[robots.front()]);
            Team team{.area = Region({setup.area.parts().at(part)})};
            double distance_m = 0;
            for (const int robot : robots) {
                team.crews.push_back({robot});
                distance_m += setup.plannedDistanceM(robot);
            }
            team.spacing_m = evenSpacingM(team.area.area(), distance_m);
            teams_.push_back(std::move(team));
        }
    }

    std::vector<Order> step(const Situation& situation) override {
        belief_.follow(situation);
        const bool is_repainted = std::exchange(density_, situation.density) != situation.density;
        std::vector<Order> orders;
        for (Team& team : teams_) {
            if (team.is_done) continue;
            const bool has_changed = followCrews(team, situation) || is_repainted;
            if (isSpent(team, situation)) {
                finish(team, situation.progress);
            } else if (has_changed || isDue(team, situation)) {
                if (has_changed) team.is_on_lanes = false;
                plan(team, situation, orders);
            }
        }
        return orders;
    }

    bool isDone() const override { return true; }
    Prediction predict(std::span<const Point> points) override { return belief_.predict(points); }
    std::vector<Readout> readouts() const override { return belief_.readouts(); }

    Warnings warnings() const override {
        Warnings warnings;
        for (const Team& team : teams_) {
            if (!team.warning.empty()) warnings.push_back(team.warning);
        }
        return warnings;
    }

private:
    /// Says whether the work must be shared anew, since a robot has joined or has left some undone.
    static bool followCrews(Team& team, const Situation& situation) {
        bool has_changed = false;
        for (Crew& crew : team.crews) {
            const RobotView& robot = situation.robots[crew.robot];
            const double moved_m = distance(crew.position.value_or(robot.position), robot.position);
            crew.position = robot.position;
            crew.driven_since_plan_m += moved_m;
            team.driven_m += moved_m;
            const bool was_active = std::exchange(crew.is_active, robot.isActive());
            has_changed = has_changed || (was_active ? robot.has_failed : crew.is_active);
        }
        return has_changed;
    }

    /// A shorter way is not worth a plan.
    double leastWayM(const Team& team) const {
        return std::max(2 * setup_.sampleSpacingM(), team.spacing_m / 2);
    }

    bool isSpent(const Team& team, const Situation& situation) const {
        return std::ranges::all_of(team.crews, [&](const Crew& crew) {
            const RobotView& robot = situation.robots[crew.robot];
            const bool has_arrived = robot.needsRoute() && robot.range_m <= leastWayM(team);
            return !crew.is_active || crew.isStuck() || (has_arrived && team.first_pass_m);
        });
    }

    bool isDue(const Team& team, const Situation& situation) const {
        const auto runsOut = [&](const Crew& crew) {
            const RobotView& robot = situation.robots[crew.robot];
            if (!crew.is_active || crew.isStuck()) return false;
            const double left_m = routeLeftM(robot);
            return left_m <= crew.lead_m && robot.range_m > left_m + leastWayM(team);
        };
        return rangeOf(team, situation) < team.replan_at_m ||
               std::ranges::any_of(team.crews, runsOut);
    }

    void finish(Team& team, const Progress& progress) const {
        team.is_done = true;
        if (!max_var_) return;
        team.warning = belief_.isInformed()
                           ? BoundCheck(belief_, team.area, *max_var_, progress).warning()
                           : BoundCheck::kUnmet;
    }

    const Goal::Pace& paceOf(const Team& team) const {
        // In sides of the area: enough to sweep all of it closely.
        constexpr double kAmpleSides = 10;
        const bool is_ample = team.sideM() >= kAmpleSides * team.spacing_m;
        return is_ample && goal_.ample_pace ? *goal_.ample_pace : goal_.pace;
    }

    double firstPassM(const Team& team, double range_m) const {
        // In sides of the area: enough lanes to learn from.
        constexpr double kSidesBeforeBound = 6;
        // A mission that goes on has had its first pass.
        const bool has_past =
            Box::of(positionsOf(belief_.samples())).diagonal() > team.sideM() / 2 &&
            std::ssize(belief_.samples()) > 20 * setup_.robots();
        // With a stated model, only where a level lies is left to find out.
        if (has_past || (belief_.isStated() && !goal_.needs_level)) return 0;
        const double sides =
            std::min(paceOf(team).first_pass_sides, max_var_ ? kSidesBeforeBound : kInfinity);
        const double length_m = std::min(explore_ * range_m, sides * team.sideM());
        // A pass that cannot reach both ends of a long water only spends the way to the far one.
        const bool reaches_all =
            std::isfinite(sides) || length_m > pathLength(longestWay(team.area));
        return reaches_all ? length_m : 0;
    }

    void plan(Team& team, const Situation& situation, std::vector<Order>& orders) {
        // So little of the first pass is not worth a plan of its own.
        constexpr double kPassedShare = 0.7;
        const double range_m = rangeOf(team, situation);
        for (Crew& crew : team.crews) {
            const bool has_moved = crew.driven_since_plan_m > setup_.sampleSpacingM() / 2;
            const bool is_idle = situation.robots[crew.robot].needsRoute();
            crew.futile_plans = is_idle && !has_moved ? crew.futile_plans + 1 : 0;
            crew.driven_since_plan_m = 0;
        }
        team.replan_at_m = 0;
        if (!team.first_pass_m) {
            team.first_pass_m = firstPassM(team, range_m);
            if (setsOutOnLanes(team, situation)) return setOutOnLanes(team, situation, orders);
        }
        if (team.driven_m < kPassedShare * *team.first_pass_m) {
            const double length_m = std::min(range_m, *team.first_pass_m - team.driven_m);
            return shape(team, situation, {Stage::Kind::FirstPass, length_m}, orders);
        }
        belief_.learn(situation.progress);
        if (const std::optional<Stage> stage = nextStage(team, range_m, situation.progress))
            return shape(team, situation, *stage, orders);
        finish(team, situation.progress);
        for (const Crew& crew : team.crews) orders.push_back({crew.robot});
    }

    /// Nothing once the bound is met.
    std::optional<Stage> nextStage(const Team& team, double range_m,
                                   const Progress& progress) const {
        // In sides of the area. With less, a robot would not see past the places beside it.
        constexpr double kLeastHorizon = 0.7;
        const Goal::Pace pace = belief_.model().changes() ? watchGoal().pace : paceOf(team);
        const double sides = std::max(pace.horizon_sides, kLeastHorizon * real(team.crews.size()));
        Stage stage{Stage::Kind::Rolling, sides * team.sideM()};
        if (max_var_ && belief_.isInformed()) {
            const BoundCheck check(belief_, team.area, *max_var_, progress);
            if (check.isMet(setup_, progress)) return std::nullopt;
            const double length_m = check.nextStageM(team.driven_m);
            if (length_m < stage.length_m) stage = {Stage::Kind::ToBound, length_m};
        }
        return stage.length_m < range_m ? stage : Stage{Stage::Kind::Last, range_m};
    }

    /// `share` is of the robot's range. All of that includes the way home, if it has to go there.
    Errand errandOf(int robot, const RobotView& view, double share, double site_spacing_m) const {
        const Setup own = setup_.asFor(robot);
        const double spacing_m = own.sensor.on_the_move ? own.sampleSpacingM() : site_spacing_m;
        const bool is_short_of_time =
            setup_.time_limit_s * own.vehicle.speed_mps < own.vehicle.budget_m;
        Errand errand{.start = view.position,
                      .range_m = share * view.range_m,
                      .motion = own.motion(),
                      .is_through_water = own.vehicle.budget_through_water || is_short_of_time,
                      .reading_every_m = spacing_m / setup_.readingWeightOf(robot),
                      .pace_m = readingPaceM(own)};
        if (share < 1 || !own.vehicle.reserve) return errand;
        errand.end = setup_.router.snap(setup_.homeOf(robot), setup_.partOf(robot));
        const Path way_home = setup_.router.path(errand.start, *errand.end).value_or(Path());
        errand.range_m =
            Homing::longestRouteM(own, view.range_m, errand.costOf(way_home), routeLeftM(view));
        return errand;
    }

    Needs needsOf(const Team& team, const Situation& situation, const Stage& stage) const {
        double speed_mps = 0;
        for (const int robot : activeRobotsOf(team)) speed_mps += setup_.speedOf(robot);
        const Posterior posterior = belief_.posterior(situation.progress);
        const bool is_aimed = belief_.isInformed() && stage.kind != Stage::Kind::FirstPass;
        Inquiry inquiry{.model = belief_.model(),
                        .posterior = posterior,
                        .samples = belief_.samples(),
                        .area = team.area,
                        .goal = is_aimed ? setup_.goal : GoalSpec(),
                        .driven_m = belief_.model().changes() ? 0 : team.driven_m,
                        .planned_m = stage.length_m,
                        .least_step_m = setup_.router.turnRadiusM(),
                        .from_s = situation.time_s,
                        .to_s = situation.time_s + stage.length_m / speed_mps};
        if (setup_.sensor.on_the_move)
            inquiry.least_step_m = std::max(inquiry.least_step_m, setup_.sampleSpacingM());
        if (is_aimed && max_var_) inquiry.bound = BoundCheck::aimFor(*max_var_);
        if (const Field* density = situation.density)
            inquiry.density = [density](std::span<const Point> points, double time_s) {
                return density->at(points, time_s);
            };
        return Needs::of(inquiry, situation.progress);
    }

    Paths routesInHand(const std::vector<int>& robots, const Situation& situation) const {
        Paths paths;
        for (const int robot : robots) {
            paths.emplace_back();
            for (const Waypoint& waypoint : situation.robots[robot].route) {
                if (waypoint.is_goal || setup_.router.turnRadiusM() == 0)
                    paths.back().push_back(waypoint.position);
            }
        }
        return paths;
    }

    void shape(Team& team, const Situation& situation, const Stage& stage,
               std::vector<Order>& orders) const {
        const std::vector<int> robots = activeRobotsOf(team);
        const double range_m = rangeOf(team, situation);
        const Needs needs = needsOf(team, situation, stage);
        ShapingProblem problem{setup_.router,    needs,       {},
                               situation.time_s, setup_.seed, situation.progress};
        for (const int robot : robots)
            problem.errands.push_back(
                errandOf(robot, situation.robots[robot], stage.length_m / range_m, needs.step_m));

        const bool is_last = stage.kind == Stage::Kind::Last;
        const bool looks_ahead =
            std::isfinite(goal_.pace.horizon_sides) || belief_.model().changes();
        const bool sweeps = stage.kind == Stage::Kind::FirstPass ||
                            (!looks_ahead && team.last_plans == 0 && !team.is_on_lanes);
        std::vector<Paths> drafts =
            draftsFor(problem, sweeps, setup_.survey_model.shore ? &team.area : nullptr);
        const Paths in_hand = routesInHand(robots, situation);
        if (team.last_plans > 0 || team.is_on_lanes) drafts.push_back(in_hand);
        if (looks_ahead && !sweeps) drafts.push_back(tourDraft(problem, 1, in_hand));
        const RouteShaper shaper(problem);
        Shaped shaped = shaper.best(drafts);
        // A real robot drives on while the plan is made, and so is out of step with it.
        if (!situation.is_live && hasPacedReadings(problem))
            shaped = placePacedReadings(problem, shaped.paths, drafts);
        if (is_last) {
            const int replans_left = std::max(0, replans_ - team.last_plans++);
            team.replan_at_m = range_m * replans_left / (replans_left + 1);
        }
        if (team.is_on_lanes && !isWorthLeavingLanes(shaped, shaper.unshaped(in_hand))) {
            team.replan_at_m = 0;
            return;
        }
        team.is_on_lanes = false;
        if (is_last && !belief_.isInformed()) {
            Shaped lanes = shaper.unshaped(fittingLanes(problem));
            team.is_on_lanes = !isWorthLeavingLanes(shaped, lanes);
            if (team.is_on_lanes) shaped = std::move(lanes);
        }
        for (std::size_t i = 0; i < robots.size(); ++i)
            send(team, robots[i], shaped.paths[i], stage.kind, needs.step_m, orders);
    }

    void send(Team& team, int robot, Path path, Stage::Kind kind, double site_spacing_m,
              std::vector<Order>& orders) const {
        // A plan takes a second or two, and a real robot drives on meanwhile.
        constexpr double kLeadS = 5;
        constexpr double kMostLeadShare = 0.1;
        const double length_m = pathLength(path);
        std::ranges::find(team.crews, robot, &Crew::robot)->lead_m =
            kind == Stage::Kind::Rolling
                ? length_m / 2
                : std::min(kLeadS * setup_.speedOf(robot), kMostLeadShare * length_m);
        // Nor must it come back to where it was.
        if (path.size() > 2) path.erase(path.begin());
        orders.push_back({robot, setup_.sitesAlong(path, site_spacing_m)});
    }

    /// Where nothing yet tells one place from another, lanes are as good as any route.
    bool setsOutOnLanes(const Team& team, const Situation& situation) const {
        const bool is_even = !setup_.survey_model.shore && !situation.density && !max_var_ &&
                             setup_.members.empty() && std::isinf(goal_.pace.horizon_sides);
        return is_even && team.first_pass_m > 0 && suitsAlternateLanes(team);
    }

    /// Every other lane, and then those between, unless the first pass shows a better way.
    void setOutOnLanes(Team& team, const Situation& situation, std::vector<Order>& orders) const {
        const std::vector<int> robots = activeRobotsOf(team);
        std::vector<Point> starts;
        double least_range_m = kInfinity;
        for (const int robot : robots) {
            starts.push_back(situation.robots[robot].position);
            least_range_m = std::min(least_range_m, situation.robots[robot].range_m);
        }
        const AlternateLanes lanes(setup_.router, starts, least_range_m,
                                   laneAngle(setup_.waterOf(robots.front())));
        Paths paths = lanes.pathsOf(0, starts);
        std::vector<Point> ends;
        double first_pass_m = 0;
        for (std::size_t i = 0; i < paths.size(); ++i) {
            ends.push_back(paths[i].back());
            first_pass_m +=
                setup_.router.distance(starts[i], paths[i].front()) + pathLength(paths[i]);
        }
        const Paths between = lanes.pathsOf(1, ends);
        for (std::size_t i = 0; i < paths.size(); ++i) {
            paths[i].insert(paths[i].end(), between[i].begin(), between[i].end());
            orders.push_back({robots[i], setup_.sitesAlong(paths[i], team.spacing_m / 2)});
        }
        team.is_on_lanes = true;
        team.first_pass_m = first_pass_m;
        team.replan_at_m = rangeOf(team, situation) - first_pass_m;
    }

    const Setup& setup_;
    const Goal& goal_;
    double explore_;
    int replans_;
    std::optional<double> max_var_;
    std::vector<Team> teams_;
    Belief belief_;
    /// It is only compared, to see that it was painted.
    const Field* density_ = nullptr;
};

}  // namespace
}  // namespace transect::refine

namespace transect {

AlgorithmInfo refineAlgorithm() {
    Parameter replans = Parameter::integer(
        "replans", "Replans", 0, 20, 0,
        "How often the rest of the routes are shaped again as samples come in. By default, as "
        "often as suits the goal.");
    replans.fallback = {};
    return {"refine",
            "Learns the field on a coarse pass, and then goes where readings serve the goal most.",
            {Parameter::number("explore", "First pass", "", 0.1, 0.9, {},
                               "The share of the budget for the coarse pass, unless that is every "
                               "other lane. By default, what suits the goal."),
             replans,
             Parameter::number("max_var", "Variance bound", "", 1e-20, 1e20, {},
                               "Stop once the map's variance is under this: everywhere, or on "
                               "average if the roughness varies.",
                               "none")},
            true,
            construct<refine::Refine>};
}

}  // namespace transect
