// Ma, Liu, Heidarsson and Sukhatme, "Data-Driven Learning and Planning for Environmental Sampling".
#include "core/algorithms/built_in.h"
#include "core/algorithms/online_mapping.h"
#include "core/geo/point_index.h"
#include "core/route/leg_costs.h"

namespace transect {
namespace {

constexpr double kPaperGrid = 12;
constexpr double kPaperWaypoints = 8;
/// Choosing takes time in the sixth power of the grid.
constexpr double kLargestUsualGrid = 28;
constexpr double kWaypointsInGrid = 0.8;

Parameter followingBudget(Parameter parameter) {
    parameter.fallback = {};
    parameter.help += " By default, it grows with the budget over the area's size.";
    return parameter;
}

class Informative final : public OnlineMapping {
public:
    Informative(const Setup& setup, const Arguments& arguments)
        : OnlineMapping(setup, arguments), chosen_(setup.robots()) {
        // The paper's sizes suit a short mission. On a long one, the robots would drive between the
        // same few sites again and again.
        const double lanes = setup.plannedDistanceM() * setup.robots() / setup.scaleM();
        const double grid = arguments.optional("grid").value_or(
            std::clamp(std::round(1.8 * lanes), kPaperGrid, kLargestUsualGrid));
        waypoints_ = roundToInt(arguments.optional("waypoints")
                                    .value_or(std::max(kPaperWaypoints, kWaypointsInGrid * grid)));
        for (const std::vector<int>& robots : setup.teams()) {
            teams_.push_back({robots, setup.waterOf(robots.front()).spreadPoints(square(grid))});
        }
    }

private:
    struct Team {
        std::vector<int> robots;
        std::vector<Point> candidates;
    };

    std::vector<Order> plan(const Situation& situation, bool relearned) override {
        std::vector<Order> orders;
        for (const Team& team : teams_) {
            // Stale sites go first, so that no robot avoids a site that is about to be dropped.
            const auto replans = [&](int robot) {
                return relearned || situation.robots[robot].needsRoute();
            };
            for (const int robot : team.robots) {
                if (replans(robot) || !situation.robots[robot].isActive()) chosen_[robot].clear();
            }
            for (const int robot : team.robots) {
                if (replans(robot) && situation.robots[robot].isActive())
                    orders.push_back(route(team, robot, situation.robots[robot].position));
            }
        }
        return orders;
    }

    Order route(const Team& team, int robot, Point position) {
        std::vector<std::size_t> taken;
        for (const int other : team.robots)
            taken.insert(taken.end(), chosen_[other].begin(), chosen_[other].end());
        // A large team shares out the candidates instead of each robot taking its full number.
        const std::size_t count =
            std::clamp<std::size_t>(team.candidates.size() / team.robots.size(), 1, waypoints_);
        chosen_[robot] = informativeSites(team.candidates, count, taken);
        Order order{robot};
        for (const Point site :
             openPathThrough(setup().router, position, pick(team.candidates, chosen_[robot]))) {
            order.goals.push_back(setup().site(site));
        }
        return order;
    }

    std::size_t waypoints_ = 0;
    std::vector<Team> teams_;
    /// Each robot's current sites, as indices of its team's candidates.
    std::vector<std::vector<std::size_t>> chosen_;
};

}  // namespace

AlgorithmInfo informativeAlgorithm() {
    Parameters parameters = OnlineMapping::withModelParameters({
        followingBudget(Parameter::integer("waypoints", "Sites in a plan", 1, 50, 1,
                                           "How many sites each plan chooses (the paper's n).")),
        followingBudget(Parameter::integer(
            "grid", "Candidate grid", 2, 40, 2,
            "Sites are chosen among about this number squared, spread over the water.")),
        Parameter::flag("nowcast", "Follow a changing field", false,
                        "Steer by the model of a survey, which learns how the field fades and "
                        "drifts, in place of the paper's."),
    });
    // It steers by its own model, which forgets where it has been once the basis is full.
    std::ranges::find(parameters, "max_basis", &Parameter::name)->fallback = 400.0;
    return {
        "informative",
        "Visits the sites that tell the most about the rest, and learns as it goes (Ma et al.).",
        parameters, true, construct<Informative>};
}

}  // namespace transect
