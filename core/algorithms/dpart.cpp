// Dynamic Voronoi partitioning, after Kemna, Rogers, Nieto-Granda, Young and Sukhatme.
#include "core/algorithms/built_in.h"
#include "core/algorithms/online_mapping.h"
#include "core/algorithms/partition.h"

namespace transect {
namespace {

std::vector<Point> candidatesIn(const Setup& setup) {
    std::vector<Point> candidates = setup.router.navigable().spreadPoints(1200);
    std::erase_if(candidates, [&](Point p) { return !setup.reachable.contains(p); });
    return candidates;
}

class DynamicPartitions final : public OnlineMapping {
public:
    DynamicPartitions(const Setup& setup, const Arguments& arguments)
        : OnlineMapping(setup, arguments),
          max_var_(
              arguments.optional("max_var").value_or(guessPrior(setup).kernel.signal_var / 100)),
          cap_s_(arguments.optional("time_cap_s")
                     .value_or(3500.0 / 400 * setup.scaleM() / setup.vehicle.speed_mps)),
          voronoi_(setup.reachable, candidatesIn(setup)),
          candidates_(voronoi_.points()),
          outlines_(setup.reachable),
          goals_(setup.starts) {
        if (!arguments.optional("time_cap_s") && setup.scaleM() < 1000) cap_s_ = 3500;
        for (const Point p : candidates_) parts_.push_back(setup.router.navigable().partAt(p));
        is_visited_.assign(candidates_.size(), false);
    }

    bool isDone() const override { return done_; }

    Overlay overlay() const override {
        Overlay overlay = OnlineMapping::overlay();
        overlay.cells = generators_.drawn(outlines_);
        return overlay;
    }

private:
    std::vector<Order> plan(const Situation& situation, bool /*relearned*/) override {
        const double near_m = setup().scaleM() / 10;
        for (const Sample& sample : situation.freshSamples()) {
            for (std::size_t i = 0; i < candidates_.size(); ++i) {
                if (is_visited_[i] ||
                    squaredDistance(candidates_[i], sample.position) > square(near_m))
                    continue;
                is_visited_[i] = voronoi_.sees(sample.position, i);
            }
        }
        const bool out_of_time = situation.time_s >= cap_s_;
        if (done_ ||
            (!out_of_time && std::ranges::none_of(situation.robots, &RobotView::needsRoute)))
            return {};
        const std::vector<double> variance = varianceAtCandidates();
        done_ = out_of_time || candidates_.empty() || std::ranges::max(variance) <= max_var_;
        const std::vector<int> owners = partition(situation, variance);
        for (int robot = 0; robot < setup().robots(); ++robot) {
            if (situation.robots[robot].has_failed)
                goals_[robot] = situation.robots[robot].position;
        }
        std::vector<Order> orders;
        for (int robot = 0; robot < setup().robots(); ++robot) {
            if (done_) {
                orders.push_back({robot});
            } else if (situation.robots[robot].needsRoute()) {
                goals_[robot] = mostUncertain(robot, situation, variance, owners);
                orders.push_back({robot, {setup().site(goals_[robot])}});
            }
        }
        return orders;
    }

    /// A model learned in one calm corner must not vouch for water that no robot has been near.
    std::vector<double> varianceAtCandidates() const {
        std::vector<double> variance = map().model().predict(candidates_).variance;
        for (std::size_t i = 0; i < variance.size(); ++i) {
            if (!is_visited_[i])
                variance[i] =
                    std::max({variance[i], map().prior().kernel.signal_var, 2 * max_var_});
        }
        return variance;
    }

    /// The robots' Voronoi cells, with each generator then moved to its cell's centre of
    /// uncertainty. It gives each candidate's robot, or -1.
    std::vector<int> partition(const Situation& situation, std::vector<double> variance) {
        // By water the centre is searched for, and no nearer than the candidates can tell.
        const double least_step_m = voronoi_.isOpen() ? 0 : setup().scaleM() / 100;
        for (double& weight : variance) weight += 1e-30;
        generators_ = Partition::of(setup(), situation.robots);
        std::vector<WaterVoronoi::Site>& sites = generators_.sites;
        const std::vector<WaterVoronoi::Cell> cells =
            WaterVoronoi::cellsOf(voronoi_.assign(sites), variance, sites.size());
        for (std::size_t i = 0; i < cells.size(); ++i) {
            if (cells[i].points.empty()) continue;
            const int part = setup().partOf(generators_.robots[i]);
            const auto allowed = [&](Point place) { return setup().router.snap(place, part); };
            sites[i].position =
                voronoi_.centreOf(cells[i], sites[i].position, allowed, least_step_m);
        }
        std::vector<int> owners;
        for (const WaterVoronoi::Share& share : voronoi_.assign(sites))
            owners.push_back(share.site ? generators_.robots[*share.site] : -1);
        return owners;
    }

    /// The entropy of a Gaussian grows with its variance. Of near ties, the nearest wins.
    Point mostUncertain(int robot, const Situation& situation, const std::vector<double>& variance,
                        const std::vector<int>& owners) const {
        const Point here = situation.robots[robot].position;
        const int part = setup().partOf(robot);
        WaterVoronoi::Origin origin(here);
        Point best = here;
        std::pair<bool, double> most{false, -kInfinity};
        for (std::size_t i = 0; i < candidates_.size(); ++i) {
            if (parts_[i] != part || std::ranges::find(goals_, candidates_[i]) != goals_.end())
                continue;
            const bool is_own = owners[i] == robot;
            if (most.first && !is_own) continue;
            const double way_m = voronoi_.distanceM(origin, i);
            const std::pair score(is_own,
                                  std::log(variance[i] + 1e-300) - 0.5 * way_m / setup().scaleM());
            if (score > most) {
                most = score;
                best = candidates_[i];
            }
        }
        return best;
    }

    double max_var_;
    double cap_s_;
    WaterVoronoi voronoi_;
    const std::vector<Point>& candidates_;
    WaterCells outlines_;
    std::vector<int> parts_;
    /// Whether a sample has been taken near each, with no land between.
    std::vector<bool> is_visited_;
    Partition generators_;
    std::vector<Point> goals_;
    bool done_ = false;
};

}  // namespace

AlgorithmInfo dpartAlgorithm() {
    return {"dpart",
            "Each robot samples the most uncertain place in its own Voronoi cell (Kemna et al.).",
            OnlineMapping::withModelParameters({
                Parameter::number("max_var", "Variance bound", "", 1e-20, 1e20, {},
                                  "Stop when the variance is under this everywhere (Δ). By "
                                  "default, 25 times the sensor's variance."),
                Parameter::number("time_cap_s", "Time cap", "s", 1e-3, 1e10, {},
                                  "Stop at this time regardless. By default 3,500 s, scaled up for "
                                  "areas over a kilometre across."),
            }),
            false, construct<DynamicPartitions>};
}

}  // namespace transect
