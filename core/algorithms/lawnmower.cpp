#include "core/algorithms/built_in.h"
#include "core/algorithms/online_mapping.h"
#include "core/algorithms/stated_model.h"
#include "core/base/limits.h"
#include "core/plan/surveyable_area.h"

namespace transect {
namespace {

class Lawnmower final : public OnlineMapping {
public:
    Lawnmower(const Setup& setup, const Arguments& arguments)
        : OnlineMapping(setup, arguments),
          arguments_(arguments),
          repeat_(arguments.flag("repeat")) {
        if (arguments.optional("max_var") && !arguments.optional("spacing_m"))
            stated_.emplace(setup, arguments);
        if (repeat_ && std::isinf(setup.vehicle.budget_m) && std::isinf(setup.time_limit_s)) {
            fail("repeat needs a budget or a time limit, or the mission would never end");
        }
    }

    bool isDone() const override { return !repeat_; }

    /// Lanes that were spread for a bound are judged by the model that the bound is about.
    Prediction predict(std::span<const Point> points) override {
        return stated_ ? stated_->map({})->predict(points) : OnlineMapping::predict(points);
    }

private:
    std::vector<Order> plan(const Situation& situation, bool /*relearned*/) override {
        if (stated_) follow(situation, *stated_);
        std::vector<Order> orders;
        if (sweeps_.empty()) {
            sweeps_.resize(situation.robots.size());
            for (const std::vector<int>& team : setup().teams()) planTeam(team, situation);
        } else if (!repeat_) {
            return orders;
        }
        for (int robot = 0; robot < setup().robots(); ++robot) {
            if (situation.robots[robot].needsRoute()) orders.push_back({robot, sweeps_[robot]});
        }
        return orders;
    }

    void planTeam(const std::vector<int>& team, const Situation& situation) {
        std::vector<Point> starts;
        double range_m = setup().plannedDistanceM();
        for (const int robot : team) {
            starts.push_back(situation.robots[robot].position);
            range_m = std::min(range_m, situation.robots[robot].range_m);
        }
        const Router& router = setup().router;
        LanePattern pattern = lanePatternOf(arguments_, setup().waterOf(team.front()));
        std::optional<double> site_spacing_m;
        if (stated_) {
            Warnings said_already;
            const Region area = surveyableArea(
                {setup().area, router, setup().clearance_m, starts.front()}, said_already);
            const PlacementProblem problem(area, router, starts.front(), stated_->prior(),
                                           stated_->maxVar(), {}, limits::kSites,
                                           situation.progress);
            site_spacing_m = setup().sensor.on_the_move
                                 ? setup().sampleSpacingM()
                                 : problem.latticeSpacing() / (2 * problem.repeats());
            pattern = widestLanes(problem, pattern, *site_spacing_m);
        } else if (pattern.spacing_m == 0) {
            pattern = patternForBudget(router, starts, range_m, pattern);
        }
        const std::vector<Path> paths = lawnmowerPaths(router, starts, pattern);
        for (std::size_t i = 0; i < team.size(); ++i)
            sweeps_[team[i]] =
                setup().sitesAlong(paths[i], site_spacing_m.value_or(pattern.spacing_m));
    }

    Arguments arguments_;
    bool repeat_;
    std::optional<StatedModel> stated_;
    std::vector<Route> sweeps_;
};

}  // namespace

AlgorithmInfo lawnmowerAlgorithm() {
    using P = Parameter;
    return {"lawnmower", "Sweeps the area in parallel lanes.",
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
            false, construct<Lawnmower>};
}

}  // namespace transect
