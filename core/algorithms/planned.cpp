// Every planning method, as an algorithm that plans once and then drives its tours.
#include "core/algorithms/planned.h"

#include <numeric>

#include "core/algorithms/built_in.h"
#include "core/algorithms/stated_model.h"
#include "core/algorithms/takeover.h"
#include "core/geo/point_index.h"
#include "core/plan/plan.h"

namespace transect {
namespace {

/// Drives plans' tours, and maps with the model that they were proved under.
class TourDriver : public Algorithm {
public:
    TourDriver(const Setup& setup, const Prior& prior) : mapper_(prior), takeover_(setup) {}

    std::vector<Order> step(const Situation& situation) final {
        follow(situation, mapper_);
        if (!has_set_out_) setOut(situation);
        has_set_out_ = true;
        // A robot whose budget is spent keeps its tour for a fresh battery.
        const auto isDue = [&](const Order& order) {
            return situation.robots[order.robot].isActive();
        };
        std::vector<Order> due;
        std::ranges::copy_if(orders_, std::back_inserter(due), isDue);
        std::erase_if(orders_, isDue);
        // The routes that were just given are not in this situation yet.
        if (due.empty()) due = takeover_.orders(situation);
        if (takeover_.fallsShort())
            warnings_ = {
                "The others cannot take over all of a failed robot's sites, so the bound will not "
                "be met."};
        has_just_ordered_ = !due.empty();
        return due;
    }

    bool isDone() const final { return has_set_out_ && !has_just_ordered_; }
    Prediction predict(std::span<const Point> points) final {
        return mapper_.map({})->predict(points);
    }
    Overlay overlay() const final { return overlay_; }
    Warnings warnings() const final { return warnings_; }

protected:
    /// Calls drive() for each team.
    virtual void setOut(const Situation& situation) = 0;

    void drive(const Plan& plan, const std::vector<int>& team, const Situation& situation,
               bool keeps_its_ways = false) {
        const std::size_t first = orders_.size();
        const std::size_t marked = overlay_.markers.size();
        for (const int robot : team) orders_.push_back({robot});
        for (const PlannedTour& tour : plan.tours) {
            Route& goals = orders_.at(first + tour.robot).goals;
            for (const Waypoint& site : tour.route) {
                if (site.samples == 0 && keeps_its_ways) goals.push_back({site.position});
                if (site.samples == 0) continue;
                goals.push_back(site);
                overlay_.markers.push_back(
                    {site.position, Overlay::Marker::Kind::Site, team[tour.robot]});
            }
            goals.push_back(tour.route.back());
        }
        for (const Order& order : std::span(orders_).subspan(first)) {
            const bool has_one_sortie_each = plan.tours.size() <= team.size();
            takeover_.noteTour(order.robot, order.goals, has_one_sortie_each && !keeps_its_ways);
        }
        overlay_.disks.insert(overlay_.disks.end(), plan.placement.disks.begin(),
                              plan.placement.disks.end());
        const double share_left = real(overlay_.markers.size() - marked) /
                                  real(std::max<std::size_t>(1, plan.placement.sites.size()));
        const auto fallsShort = [&](int robot) {
            double length_m = 0;
            for (const PlannedTour& tour : plan.tours)
                length_m += team[tour.robot] == robot ? tour.length_m : 0;
            const RobotView& view = situation.robots[robot];
            return !view.has_failed && share_left * length_m > view.range_m;
        };
        if (std::ranges::any_of(team, fallsShort))
            warnings_ = {
                "The plan is longer than the budget or the time limit allows, so the bound will "
                "not "
                "be met."};
    }

    const StatedMapper& mapper() const { return mapper_; }

private:
    StatedMapper mapper_;
    Takeover takeover_;
    bool has_set_out_ = false;
    bool has_just_ordered_ = false;
    std::vector<Order> orders_;
    Overlay overlay_;
    Warnings warnings_;
};

class GivenPlan final : public TourDriver {
public:
    GivenPlan(const Setup& setup, Plan plan, const Prior& prior, bool keeps_its_ways)
        : TourDriver(setup, prior), plan_(std::move(plan)), keeps_its_ways_(keeps_its_ways) {}

private:
    void setOut(const Situation& situation) override {
        std::vector<int> team(situation.robots.size());
        std::iota(team.begin(), team.end(), 0);
        drive(plan_, team, situation, keeps_its_ways_);
    }

    Plan plan_;
    bool keeps_its_ways_;
};

class Planned final : public TourDriver {
public:
    Planned(const PlanMethod& method, const Setup& setup, const Arguments& arguments)
        : TourDriver(setup, StatedModel(setup, arguments).prior()),
          method_(method),
          setup_(setup),
          max_var_(StatedModel(setup, arguments).maxVar()) {
        for (const Parameter& parameter : planParameters(method))
            parameters_[parameter.name] = arguments.value(parameter.name);
    }

private:
    void setOut(const Situation& situation) override {
        for (const std::vector<int>& team : setup_.teams()) {
            Plan plan = planFor(team, situation);
            for (PlannedTour& tour : plan.tours)
                tour.route.back().position = setup_.homeOf(team[tour.robot]);
            drive(plan, team, situation);
        }
    }

    /// A mission that goes on makes its first plan again, and leaves out what it has measured.
    /// After another algorithm's start, it plans from that one's samples.
    Plan planFor(const std::vector<int>& team, const Situation& situation) const {
        PlanRequest request = requestFor(team);
        Plan plan = makePlan(request, situation.progress);
        const bool has_past = situation.time_s > 0 &&
                              std::ranges::any_of(situation.samples, [&](const Sample& sample) {
                                  return distance(sample.position, setup_.starts[sample.robot]) >
                                         2 * siteRadiusM(setup_);
                              });
        if (!has_past || dropMeasuredSites(plan, situation.samples)) return plan;
        request.earlier = mapper().observations();
        return makePlan(request, situation.progress);
    }

    /// Those at the head of each tour. Returns whether there were any.
    bool dropMeasuredSites(Plan& plan, std::span<const Sample> samples) const {
        const PointIndex index(positionsOf(observationsOf(samples)));
        bool has_dropped = false;
        for (PlannedTour& tour : plan.tours) {
            for (Waypoint& site : tour.route) {
                if (std::ssize(index.within(site.position, siteRadiusM(setup_))) < site.samples)
                    break;
                has_dropped = has_dropped || site.samples > 0;
                site.samples = 0;
            }
        }
        return has_dropped;
    }

    PlanRequest requestFor(const std::vector<int>& team) const {
        return {.area = setup_.area,
                .router = setup_.router,
                .clearance_m = setup_.clearance_m,
                .depot = setup_.homeOf(team.front()),
                .prior = mapper().prior(),
                .max_var = max_var_,
                .method = method_.name,
                .parameters = parameters_,
                .robots = static_cast<int>(team.size()),
                .speed_mps = setup_.vehicle.speed_mps,
                .sample_time_s = setup_.sensor.sample_time_s,
                .seed = setup_.seed,
                .current = setup_.current,
                .reserve = setup_.vehicle.reserve.value_or(0),
                .abilities = abilitiesOf(setup_, team)};
    }

    const PlanMethod& method_;
    const Setup& setup_;
    double max_var_;
    Settings parameters_;
};

}  // namespace

std::unique_ptr<Algorithm> planDriver(const Setup& setup, Plan plan, const Prior& prior,
                                      bool keeps_its_ways) {
    return std::make_unique<GivenPlan>(setup, std::move(plan), prior, keeps_its_ways);
}

std::vector<Ability> abilitiesOf(const Setup& setup, std::span<const int> robots) {
    const bool are_alike = std::ranges::all_of(robots, [&](int robot) {
        return setup.speedOf(robot) == setup.vehicle.speed_mps &&
               setup.budgetOf(robot) == setup.vehicle.budget_m;
    });
    std::vector<Ability> abilities;
    if (are_alike) return abilities;
    for (const int robot : robots)
        abilities.push_back({setup.speedOf(robot), setup.budgetOf(robot)});
    return abilities;
}

AlgorithmInfo plannedAlgorithm(std::string_view method_name) {
    const PlanMethod& method = planMethodNamed(method_name);
    Parameters parameters = StatedModel::parameters();
    for (const Parameter& parameter : planParameters(method)) parameters.push_back(parameter);
    return {method.name,
            method.summary,
            parameters,
            false,
            [&method](const Setup& setup, const Arguments& arguments) {
                return std::make_unique<Planned>(method, setup, arguments);
            },
            RadioUse::MapsOnly};
}

}  // namespace transect
