#include <bit>

#include "core/algorithms/built_in.h"
#include "core/algorithms/online_mapping.h"
#include "core/algorithms/refine/route_shaper.h"
#include "core/geo/point_index.h"
#include "core/route/lanes.h"

namespace transect::refine {
namespace {

/// The robots that share one body of water.
struct Team {
    std::vector<int> robots;
    std::vector<Point> points;
    double lane_angle = 0;
    /// Of the lanes that the whole budget would buy.
    double spacing_m = 0;
    int plans = 0;
    /// The next plan is made when the ranges have fallen to this sum.
    double replan_at_m = kInfinity;
};

/// A coarse pass over the whole area, and then routes that spend the rest where the field is rough.
class Refine final : public Algorithm {
public:
    Refine(const Setup& setup, const Arguments& arguments)
        : setup_(setup),
          explore_(arguments.number("explore")),
          replans_(arguments.integer("replans")),
          paths_(setup.robots()),
          mapper_(guessPrior(setup)) {
        for (const std::vector<int>& robots : setup.teams()) {
            const Region water = setup.waterOf(robots.front());
            const double spacing_m =
                std::min(water.area() / (setup.plannedDistanceM() * real(robots.size())),
                         std::sqrt(water.area()) / 2);
            teams_.push_back({robots,
                              water.spreadPoints(std::clamp(20 * water.area() / square(spacing_m),
                                                            2000.0, 30'000.0)),
                              laneAngle(water), spacing_m});
        }
    }

    std::vector<Order> step(const Situation& situation) override {
        follow(situation, mapper_);
        std::vector<Order> orders;
        for (Team& team : teams_) {
            double range_m = 0;
            bool idle = false;
            for (const int robot : team.robots) {
                range_m += rangeOf(robot, situation);
                idle = idle || (situation.robots[robot].needsRoute() &&
                                rangeOf(robot, situation) > 2 * setup_.sampleSpacingM());
            }
            if (idle || (range_m < team.replan_at_m && range_m > 0))
                plan(team, situation, range_m, orders);
        }
        return orders;
    }

    bool isDone() const override { return true; }

    Prediction predict(std::span<const Point> points) override {
        // The model is learned when the samples pass a power of two, so that it does not depend on
        // who asks when.
        constexpr std::size_t kLeastToLearnFrom = 64;
        const std::size_t count = std::bit_floor(mapper_.observations().size());
        if (count >= kLeastToLearnFrom && count != learned_from_) {
            learned_from_ = count;
            SurveyMapper first({.family = &matern32()},
                               std::span(mapper_.observations()).first(count));
            if (first.canLearn()) mapper_.setPrior(first.learnPrior({}));
        }
        return mapper_.map({})->predict(points);
    }

    std::vector<Readout> readouts() const override { return readoutsOf(mapper_.prior()); }

private:
    double rangeOf(int robot, const Situation& situation) const {
        return std::max(0.0, situation.robots[robot].range_m);
    }

    void plan(Team& team, const Situation& situation, double range_m, std::vector<Order>& orders) {
        const bool exploring = team.plans++ == 0 && situation.time_s == 0;
        std::vector<int> robots = team.robots;
        std::erase_if(robots, [&](int robot) { return !situation.robots[robot].isActive(); });
        const PointIndex tracks(positionsOf(mapper_.observations()));
        RouteShaper::Problem problem{
            setup_.router, team.points,
            estimateRoughness(team.points, exploring ? Observations() : mapper_.observations(),
                              team.spacing_m, square(setup_.sensor.noise_sd))};
        for (const Point p : team.points)
            problem.gaps_m.push_back(
                std::min(tracks.distanceToNearest(p), setup_.area.bounds().diagonal()));
        for (const int robot : robots) {
            problem.starts.push_back(situation.robots[robot].position);
            problem.ranges_m.push_back((exploring ? explore_ : 1) * rangeOf(robot, situation));
        }
        problem.step_m = (exploring ? 0.8 : 0.45) * team.spacing_m;
        problem.seed = setup_.seed;
        problem.progress = situation.progress;
        const std::vector<Paths> drafts = draftsFor(team, robots, problem, situation, exploring);

        const Paths paths = RouteShaper(problem).best(drafts);
        for (std::size_t i = 0; i < robots.size(); ++i) {
            paths_[robots[i]] = shortenedTo(paths[i], 1.02 * problem.ranges_m[i]);
            orders.push_back({robots[i], setup_.sitesAlong(paths_[robots[i]], team.spacing_m / 2)});
        }
        const int plans_left = replans_ + 2 - team.plans;
        team.replan_at_m = exploring        ? (1 - explore_) * range_m
                           : plans_left > 0 ? range_m * plans_left / (plans_left + 1)
                                            : 0;
    }

    /// Lanes, which are hard to beat where the roughness is even, and the routes in hand.
    std::vector<Paths> draftsFor(const Team& team, const std::vector<int>& robots,
                                 const RouteShaper::Problem& problem, const Situation& situation,
                                 bool exploring) {
        const Router& router = setup_.router;
        if (team.plans > 2) {
            Paths ahead;
            for (const int robot : robots) {
                const Path& path = paths_[robot];
                const auto left = std::min<std::ptrdiff_t>(std::ssize(path),
                                                           situation.robots[robot].waypoints_left);
                ahead.emplace_back(setup_.sensor.on_the_move ? path.end() - left : path.end(),
                                   path.end());
            }
            return {ahead};
        }
        std::vector<Paths> drafts;
        for (const double turn : {0.0, kPi / 2}) {
            LanePattern pattern =
                patternForBudget(router, problem.starts, 1.08 * std::ranges::min(problem.ranges_m),
                                 team.lane_angle + turn);
            drafts.push_back(lawnmowerPaths(router, problem.starts, pattern));
            if (exploring) continue;
            // A slightly different spacing puts these lanes between those of the first pass.
            pattern.spacing_m *= 0.88;
            drafts.push_back(lawnmowerPaths(router, problem.starts, pattern));
        }
        return drafts;
    }

    const Setup& setup_;
    double explore_;
    int replans_;
    std::vector<Team> teams_;
    Paths paths_;
    StatedMapper mapper_;
    std::size_t learned_from_ = 0;
};

}  // namespace
}  // namespace transect::refine

namespace transect {

AlgorithmInfo refineAlgorithm() {
    return {"refine",
            "Learns where the field is rough on a coarse pass, and spends the rest of the budget "
            "there.",
            {Parameter::number("explore", "First pass", "", 0.1, 0.9, 0.45,
                               "The share of the budget for the coarse pass over the whole area."),
             Parameter::integer(
                 "replans", "Replans", 0, 20, 2,
                 "How often the rest of the routes are shaped again as samples come in.")},
            true,
            construct<refine::Refine>};
}

}  // namespace transect
