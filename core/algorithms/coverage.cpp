// Cortés, Martínez, Karatas and Bullo, "Coverage Control for Mobile Sensing Networks".
#include <numeric>

#include "core/algorithms/built_in.h"
#include "core/algorithms/online_mapping.h"
#include "core/algorithms/partition.h"
#include "core/base/random.h"
#include "core/mission/radio_team.h"

namespace transect {
namespace {

// Both are shares of the area's side.
/// A robot that is this near to its centre has arrived.
constexpr double kLeastStep = 2e-4;
/// A team at rest is tried for a saddle again only once a robot is this far from where it was then.
constexpr double kNewRest = 0.05;

class Coverage final : public OnlineMapping, public JudgesTeam {
public:
    Coverage(const Setup& setup, const Arguments& arguments)
        : OnlineMapping(setup, arguments),
          source_(arguments.choice("density")),
          explore_(arguments.number("explore")),
          voronoi_(setup.reachable,
                   setup.reachable.spreadPoints(std::max(4000, 80 * setup.robots()))),
          points_(voronoi_.points()),
          outlines_(setup.reachable) {}

    Overlay overlay() const override {
        Overlay overlay;
        overlay.cells = team_.drawn(outlines_);
        overlay.markers = centres_;
        return overlay;
    }

    std::vector<Readout> readouts() const override { return readoutsWith(cost_); }

    std::vector<Readout> readoutsFor(std::span<const RobotView> robots) const override {
        if (density_.empty()) return readouts();
        const Partition team = Partition::of(setup(), robots);
        const std::vector<double> costs = costsOf(voronoi_.assign(team.sites), team);
        return readoutsWith(std::reduce(costs.begin(), costs.end()));
    }

private:
    std::vector<Readout> readoutsWith(double cost) const {
        std::vector<Readout> list = OnlineMapping::readouts();
        list.insert(list.begin(), {"locational_cost", "Cost", "Locational cost (m²)", cost});
        return list;
    }

    /// One iteration of Lloyd's algorithm.
    struct Iteration {
        /// Before it.
        double cost = 0;
        Partition after;
        double longest_step_m = 0;
    };

    /// It iterates each time the whole team has arrived, a robot fails, or the density is redrawn.
    std::vector<Order> plan(const Situation& situation, bool /*relearned*/) override {
        const std::vector<int> were_working = team_.robots;
        team_ = Partition::of(setup(), situation.robots);
        const bool redrawn = std::exchange(given_, situation.density) != situation.density;
        const bool is_upset = redrawn || team_.robots != were_working;
        const bool driving = std::ranges::any_of(situation.robots, [](const RobotView& robot) {
            return robot.isActive() && robot.waypoints_left > 0;
        });
        if (driving && !is_upset) return {};
        const bool changed = updateDensity(situation, redrawn);
        if (settled_ && !changed && !is_upset) return {};

        Iteration iteration = iterate(team_);
        cost_ = iteration.cost;
        if (iteration.longest_step_m == 0 && isNewRest()) iteration.after = offSaddle();
        std::vector<Order> orders;
        centres_.clear();
        for (std::size_t i = 0; i < team_.robots.size(); ++i) {
            const int robot = team_.robots[i];
            const Point centre = iteration.after.sites[i].position;
            centres_.push_back({centre, Overlay::Marker::Kind::Centroid, robot});
            if (centre != team_.sites[i].position)
                orders.push_back({robot, {setup().site(centre)}});
        }
        settled_ = orders.empty();
        return orders;
    }

    Point allowedFor(int robot, Point place) const {
        return setup().router.snap(place, setup().partOf(robot));
    }

    /// Each point's part of the locational cost.
    std::vector<double> costsOf(std::span<const WaterVoronoi::Share> shares,
                                const Partition& team) const {
        std::vector<double> costs(points_.size(), 0);
        for (std::size_t i = 0; i < points_.size(); ++i) {
            if (const std::optional<std::size_t>& site = shares[i].site)
                costs[i] = density_[i] * square(shares[i].distance_m / team.sites[*site].speed);
        }
        return costs;
    }

    Iteration iterate(const Partition& team) const {
        constexpr double kLeastMass = 1e-12;
        const std::vector<WaterVoronoi::Share> shares = voronoi_.assign(team.sites);
        std::vector<double> costs = costsOf(shares, team);
        Iteration iteration{std::reduce(costs.begin(), costs.end()), team};
        const std::vector<WaterVoronoi::Cell> cells =
            WaterVoronoi::cellsOf(shares, density_, team.sites.size());
        for (std::size_t i = 0; i < cells.size(); ++i) {
            const auto allowed = [&](Point place) { return allowedFor(team.robots[i], place); };
            const Point here = team.sites[i].position;
            const double mass = std::reduce(cells[i].weights.begin(), cells[i].weights.end());
            Point& centre = iteration.after.sites[i].position;
            centre = mass > kLeastMass
                         ? voronoi_.centreOf(cells[i], here, allowed, kLeastStep * setup().scaleM())
                         : allowed(worstServed(here, costs));
            if (distance(centre, here) < kLeastStep * setup().scaleM()) centre = here;
            iteration.longest_step_m = std::max(iteration.longest_step_m, distance(centre, here));
        }
        return iteration;
    }

    /// A robot whose cell holds no density loses nothing by leaving it for where it is needed most.
    Point worstServed(Point here, std::vector<double>& costs) const {
        const int own_water = setup().reachable.partAt(here);
        Point place = here;
        double worst = 0;
        for (std::size_t i = 0; i < points_.size(); ++i) {
            if (costs[i] <= worst || setup().reachable.partAt(points_[i]) != own_water) continue;
            worst = costs[i];
            place = points_[i];
        }
        WaterVoronoi::Origin there(place);
        for (std::size_t i = 0; i < points_.size(); ++i) {
            if (costs[i] > 0)
                costs[i] = std::min(costs[i], density_[i] * square(voronoi_.distanceM(there, i)));
        }
        return place;
    }

    bool isNewRest() {
        const auto isNear = [&](const WaterVoronoi::Site& now, const WaterVoronoi::Site& then) {
            return distance(now.position, then.position) < kNewRest * setup().scaleM();
        };
        if (team_.sites.size() < 2 || std::ranges::equal(team_.sites, rest_, isNear)) return false;
        rest_ = team_.sites;
        return true;
    }

    /// Lloyd's algorithm also rests at a saddle, such as a row of robots. So the team is nudged and
    /// iterated on paper, and goes there if that is clearly better.
    Partition offSaddle() const {
        // Of a cell's side.
        constexpr double kNudge = 0.15;
        constexpr int kMostIterations = 30;
        // The nearby minima of a large team differ by about a per cent, which is not worth a drive.
        constexpr double kLeastGain = 0.03;
        constexpr std::uint64_t kStream = 4;
        Random random(setup().seed, kStream);
        const double nudge_m = kNudge * setup().scaleM() / std::sqrt(real(team_.sites.size()));
        Iteration tried{.after = team_};
        for (std::size_t i = 0; i < team_.sites.size(); ++i) {
            Point& place = tried.after.sites[i].position;
            place = allowedFor(team_.robots[i],
                               place + nudge_m * direction(random.uniform(0, 2 * kPi)));
        }
        for (int count = 0; count < kMostIterations; ++count) {
            tried = iterate(tried.after);
            if (tried.cost < (1 - kLeastGain) * cost_) return tried.after;
            if (tried.longest_step_m == 0) break;
        }
        return team_;
    }

    /// Returns whether it has changed. It sums to 1.
    bool updateDensity(const Situation& situation, bool redrawn) {
        if (source_ == "given" && !given_)
            fail(
                "the density is to be given, but the scenario has none; draw one, or set density "
                "to learned");
        if (given_ && source_ != "learned") {
            if (!redrawn && !given_->changes()) return false;
            density_ = given_->at(points_, situation.time_s);
        } else {
            if (!density_.empty() &&
                (situation.samples.size() == samples_used_ || situation.time_s < next_learning_s_))
                return false;
            samples_used_ = situation.samples.size();
            next_learning_s_ = situation.time_s + 5 * setup().sensor.period_s;
            // An upper confidence bound: high values draw the robots, and so does doubt.
            const Prediction belief = map().model().predict(points_);
            const double least = spreadOf(belief.mean).min;
            density_.resize(points_.size());
            for (std::size_t i = 0; i < points_.size(); ++i)
                density_[i] =
                    square(belief.mean[i] - least + explore_ * std::sqrt(belief.variance[i]));
        }
        double total = 0;
        for (double& value : density_) total += value = std::fmax(value, 0);
        for (double& value : density_)
            value = total > 0 ? value / total : 1 / real(density_.size());
        return true;
    }

    std::string source_;
    double explore_;
    WaterVoronoi voronoi_;
    /// The integrals are sums over these.
    const std::vector<Point>& points_;
    WaterCells outlines_;
    std::vector<double> density_;
    const Field* given_ = nullptr;
    std::size_t samples_used_ = 0;
    double next_learning_s_ = 0;
    Partition team_;
    std::vector<Overlay::Marker> centres_;
    /// Where the team was when it was last tried for a saddle.
    std::vector<WaterVoronoi::Site> rest_;
    double cost_ = kNoValue;
    bool settled_ = false;
};

}  // namespace

AlgorithmInfo coverageAlgorithm() {
    return {"coverage",
            "Spreads the team over a density, each robot going to the centroid of its Voronoi cell "
            "(Cortés et al.).",
            OnlineMapping::withModelParameters({
                Parameter::choice("density", "Density", {"auto", "given", "learned"},
                                  "The scenario's density, or one learned from the samples. Auto "
                                  "takes the scenario's if it has one."),
                Parameter::number(
                    "explore", "Exploration", "", 0, 100, 2.0,
                    "How many standard deviations of doubt count as density when it is learned."),
            }),
            true, construct<Coverage>};
}

}  // namespace transect
