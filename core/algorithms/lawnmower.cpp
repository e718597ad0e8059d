#include "core/algorithms/built_in.h"
#include "core/algorithms/online_mapping.h"
#include "core/route/lanes.h"

namespace transect {
namespace {

class Lawnmower final : public OnlineMapping {
public:
    Lawnmower(const Setup& setup, const Arguments& arguments)
        : OnlineMapping(setup, arguments),
          spacing_m_(arguments.optional("spacing_m")),
          repeat_(arguments.flag("repeat")) {
        if (const auto bearing = arguments.optional("bearing_deg")) angle_ = radians(90 - *bearing);
        if (repeat_ && std::isinf(setup.vehicle.budget_m) && std::isinf(setup.time_limit_s)) {
            fail("repeat needs a budget or a time limit, or the mission would never end");
        }
    }

    bool isDone() const override { return !repeat_; }

private:
    std::vector<Order> plan(const Situation& situation, bool /*relearned*/) override {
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
        const double angle = angle_.value_or(bestLaneAngle(setup().waterOf(team.front())));
        const LanePattern pattern = spacing_m_ ? LanePattern{*spacing_m_, angle}
                                               : patternForBudget(router, starts, range_m, angle);
        const std::vector<Path> paths = lawnmowerPaths(router, starts, pattern);
        for (std::size_t i = 0; i < team.size(); ++i)
            sweeps_[team[i]] = setup().sitesAlong(paths[i], pattern.spacing_m);
    }

    std::optional<double> spacing_m_;
    std::optional<double> angle_;
    bool repeat_;
    std::vector<Route> sweeps_;
};

}  // namespace

AlgorithmInfo lawnmowerAlgorithm() {
    using P = Parameter;
    return {"lawnmower", "Sweeps the area in parallel lanes.",
            OnlineMapping::withModelParameters({
                P::number("spacing_m", "Lane spacing", "m", 1e-3, 1e8, {},
                          "By default, the lanes are spread to use the whole budget."),
                P::number("bearing_deg", "Lane bearing", "°", 0, 360, {},
                          "Clockwise from north. By default, the direction with the fewest turns."),
                P::flag("repeat", "Repeat", false,
                        "Sweep again and again, until the budget or the time runs out."),
            }),
            false, construct<Lawnmower>};
}

}  // namespace transect
