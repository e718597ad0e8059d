// Every planning method, as an algorithm that plans once and then drives its tours.
#include "core/algorithms/built_in.h"
#include "core/algorithms/stated_model.h"
#include "core/plan/plan.h"

namespace transect {
namespace {

class Planned final : public Algorithm {
public:
    Planned(const PlanMethod& method, const Setup& setup, const Arguments& arguments)
        : method_(method), setup_(setup), model_(setup, arguments) {
        for (const Parameter& parameter : planParameters(method))
            parameters_[parameter.name] = arguments.value(parameter.name);
    }

    std::vector<Order> step(const Situation& situation) override {
        model_.observe(situation);
        std::vector<Order> orders;
        if (std::exchange(planned_, true)) return orders;
        for (const std::vector<int>& team : setup_.teams()) {
            const Plan plan = makePlan(requestFor(team, situation), situation.progress);
            const std::size_t first = orders.size();
            for (const int robot : team) orders.push_back({robot});
            for (const PlannedTour& tour : plan.tours) {
                Route& goals = orders[first + tour.robot].goals;
                for (const Waypoint& site : tour.route) {
                    if (site.samples == 0) continue;
                    goals.push_back(site);
                    overlay_.markers.push_back(
                        {site.position, Overlay::Marker::Kind::Site, team[tour.robot]});
                }
                goals.push_back(tour.route.back());
            }
            overlay_.disks.insert(overlay_.disks.end(), plan.placement.disks.begin(),
                                  plan.placement.disks.end());
            if (std::ranges::any_of(team, [&](int robot) {
                    return plan.lengthM() / real(team.size()) > situation.robots[robot].range_m;
                })) {
                warnings_ = {
                    "The plan is longer than the budget or the time limit allows, so the bound "
                    "will not be met."};
            }
        }
        return orders;
    }

    bool isDone() const override { return planned_; }
    Prediction predict(std::span<const Point> points) override { return model_.predict(points); }
    Overlay overlay() const override { return overlay_; }
    Warnings warnings() const override { return warnings_; }

private:
    PlanRequest requestFor(const std::vector<int>& team, const Situation& situation) const {
        const bool at_depot =
            setup_.router.navigable().partAt(setup_.depot) == setup_.partOf(team.front());
        return {.area = setup_.area,
                .router = setup_.router,
                .clearance_m = setup_.clearance_m,
                .depot = at_depot ? setup_.depot : setup_.starts[team.front()],
                .prior = model_.prior(),
                .max_var = model_.maxVar(),
                .earlier = situation.time_s > 0 ? model_.observations() : Observations(),
                .method = method_.name,
                .parameters = parameters_,
                .robots = static_cast<int>(team.size()),
                .speed_mps = setup_.vehicle.speed_mps,
                .sample_time_s = setup_.sensor.sample_time_s,
                .seed = setup_.seed};
    }

    const PlanMethod& method_;
    const Setup& setup_;
    StatedModel model_;
    Settings parameters_;
    bool planned_ = false;
    Overlay overlay_;
    Warnings warnings_;
};

}  // namespace

AlgorithmInfo plannedAlgorithm(std::string_view method_name) {
    const PlanMethod& method = planMethodNamed(method_name);
    Parameters parameters = StatedModel::parameters();
    for (const Parameter& parameter : planParameters(method)) parameters.push_back(parameter);
    return {method.name, method.summary, parameters, false,
            [&method](const Setup& setup, const Arguments& arguments) {
                return std::make_unique<Planned>(method, setup, arguments);
            }};
}

}  // namespace transect
