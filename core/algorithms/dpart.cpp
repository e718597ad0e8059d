// Dynamic Voronoi partitioning, after Kemna, Rogers, Nieto-Granda, Young and Sukhatme.
#include "core/algorithms/built_in.h"
#include "core/algorithms/online_mapping.h"
#include "core/geo/point_index.h"
#include "core/geo/voronoi.h"

namespace transect {
namespace {

class DynamicPartitions final : public OnlineMapping {
public:
    DynamicPartitions(const Setup& setup, const Arguments& arguments)
        : OnlineMapping(setup, arguments),
          max_var_(
              arguments.optional("max_var").value_or(guessPrior(setup).kernel.signal_var / 100)),
          cap_s_(arguments.optional("time_cap_s")
                     .value_or(3500.0 / 400 * setup.scaleM() / setup.vehicle.speed_mps)),
          candidates_(setup.router.navigable().spreadPoints(1200)),
          goals_(setup.starts) {
        if (!arguments.optional("time_cap_s") && setup.scaleM() < 1000) cap_s_ = 3500;
        std::erase_if(candidates_, [&](Point p) { return !setup.reachable.contains(p); });
        for (const Point p : candidates_) parts_.push_back(setup.router.navigable().partAt(p));
        gaps_m_.assign(candidates_.size(), kInfinity);
    }

    bool isDone() const override { return done_; }

    Overlay overlay() const override {
        Overlay overlay = OnlineMapping::overlay();
        for (const Region& cell : voronoiCells(generators_, setup().reachable))
            overlay.cells.push_back({cell.parts(), static_cast<int>(overlay.cells.size())});
        return overlay;
    }

private:
    std::vector<Order> plan(const Situation& situation, bool /*relearned*/) override {
        for (const Sample& sample : situation.freshSamples()) {
            for (std::size_t i = 0; i < candidates_.size(); ++i)
                gaps_m_[i] = std::min(gaps_m_[i], distance(candidates_[i], sample.position));
        }
        const bool out_of_time = situation.time_s >= cap_s_;
        if (done_ ||
            (!out_of_time && std::ranges::none_of(situation.robots, &RobotView::needsRoute)))
            return {};
        const std::vector<double> variance = varianceAtCandidates();
        done_ = out_of_time || candidates_.empty() || std::ranges::max(variance) <= max_var_;
        const std::vector<int> owners = partition(situation, variance);
        std::vector<Order> orders;
        for (int robot = 0; robot < setup().robots(); ++robot) {
            if (done_) {
                orders.push_back({robot});
            } else if (situation.robots[robot].needsRoute()) {
                orders.push_back({robot,
                                  {setup().site(goals_[robot] = mostUncertain(robot, situation,
                                                                              variance, owners))}});
            }
        }
        return orders;
    }

    /// A model learned in one calm corner must not vouch for water that no robot has been near.
    std::vector<double> varianceAtCandidates() const {
        std::vector<double> variance = map().model().predict(candidates_).variance;
        for (std::size_t i = 0; i < variance.size(); ++i) {
            if (gaps_m_[i] > setup().scaleM() / 10)
                variance[i] =
                    std::max({variance[i], map().prior().kernel.signal_var, 2 * max_var_});
        }
        return variance;
    }

    /// The robots' Voronoi cells, with each generator then moved to its cell's centre of
    /// uncertainty.
    std::vector<int> partition(const Situation& situation, const std::vector<double>& variance) {
        generators_.clear();
        for (const RobotView& robot : situation.robots) generators_.push_back(robot.position);
        const auto assign = [&] {
            const PointIndex index(generators_);
            std::vector<int> owners;
            for (const Point p : candidates_)
                owners.push_back(static_cast<int>(index.nearest(p, 1).front()));
            return owners;
        };
        const std::vector<int> owners = assign();
        std::vector<double> mass(generators_.size(), 0);
        for (std::size_t i = 0; i < candidates_.size(); ++i) {
            const double weight = variance[i] + 1e-30;
            generators_[owners[i]] =
                lerp(generators_[owners[i]], candidates_[i], weight / (mass[owners[i]] += weight));
        }
        return assign();
    }

    /// The entropy of a Gaussian grows with its variance. Of near ties, the nearest wins.
    Point mostUncertain(int robot, const Situation& situation, const std::vector<double>& variance,
                        const std::vector<int>& owners) const {
        const Point here = situation.robots[robot].position;
        const int part = setup().partOf(robot);
        Point best = here;
        std::pair<bool, double> most{false, -kInfinity};
        for (std::size_t i = 0; i < candidates_.size(); ++i) {
            if (parts_[i] != part || std::ranges::find(goals_, candidates_[i]) != goals_.end())
                continue;
            const std::pair score(owners[i] == robot,
                                  std::log(variance[i] + 1e-300) -
                                      0.5 * distance(here, candidates_[i]) / setup().scaleM());
            if (score > most) {
                most = score;
                best = candidates_[i];
            }
        }
        return best;
    }

    double max_var_;
    double cap_s_;
    std::vector<Point> candidates_;
    std::vector<int> parts_;
    std::vector<double> gaps_m_;
    std::vector<Point> generators_;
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
