// Cortés, Martínez, Karatas and Bullo, "Coverage Control for Mobile Sensing Networks".
#include "core/algorithms/built_in.h"
#include "core/algorithms/online_mapping.h"
#include "core/geo/point_index.h"
#include "core/geo/voronoi.h"

namespace transect {
namespace {

class Coverage final : public OnlineMapping {
public:
    Coverage(const Setup& setup, const Arguments& arguments)
        : OnlineMapping(setup, arguments),
          source_(arguments.choice("density")),
          explore_(arguments.number("explore")),
          points_(setup.reachable.spreadPoints(std::max(4000, 80 * setup.robots()))) {}

    Overlay overlay() const override {
        Overlay overlay;
        for (const Region& cell : voronoiCells(positions_, setup().reachable))
            overlay.cells.push_back({cell.parts(), static_cast<int>(overlay.cells.size())});
        for (int robot = 0; robot < std::ssize(centroids_); ++robot)
            overlay.markers.push_back({centroids_[robot], Overlay::Marker::Kind::Centroid, robot});
        return overlay;
    }

    std::vector<Readout> readouts() const override {
        std::vector<Readout> list = OnlineMapping::readouts();
        list.insert(list.begin(), {"locational_cost", "Cost", "Locational cost (m²)", cost_});
        return list;
    }

private:
    struct Cell {
        double mass = 0;
        Point moment;
    };

    /// One iteration of Lloyd's algorithm each time the whole team has arrived, or the density is
    /// redrawn.
    std::vector<Order> plan(const Situation& situation, bool /*relearned*/) override {
        positions_.clear();
        for (const RobotView& robot : situation.robots) positions_.push_back(robot.position);
        const bool redrawn = std::exchange(given_, situation.density) != situation.density;
        const bool driving = std::ranges::any_of(situation.robots, [](const RobotView& robot) {
            return robot.isActive() && robot.waypoints_left > 0;
        });
        if (driving && !redrawn) return {};
        const bool changed = updateDensity(situation, redrawn);
        if (settled_ && !changed) return {};

        std::vector<Cell> cells(positions_.size());
        std::vector<double> shares(points_.size());
        const PointIndex index(positions_);
        cost_ = 0;
        for (std::size_t i = 0; i < points_.size(); ++i) {
            const std::size_t owner = index.nearest(points_[i], 1).front();
            cells[owner].mass += density_[i];
            cells[owner].moment += density_[i] * (points_[i] - positions_[owner]);
            cost_ += shares[i] = density_[i] * squaredDistance(points_[i], positions_[owner]);
        }
        std::vector<Order> orders;
        centroids_.clear();
        for (int robot = 0; robot < std::ssize(cells); ++robot) {
            centroids_.push_back(cells[robot].mass > 1e-12
                                     ? positions_[robot] + cells[robot].moment / cells[robot].mass
                                     : worstServed(shares));
            // Within a cell the cost grows with the distance from the centroid, so the nearest
            // water is best.
            const Point goal = setup().router.snap(centroids_.back(), setup().partOf(robot));
            if (distance(goal, centroids_.back()) <
                distance(positions_[robot], centroids_.back()) - 2e-4 * setup().scaleM())
                orders.push_back({robot, {setup().site(goal)}});
        }
        settled_ = orders.empty();
        return orders;
    }

    /// A robot whose cell holds no density loses nothing by leaving it for where it is needed most.
    Point worstServed(std::vector<double>& shares) const {
        const auto worst = std::ranges::max_element(shares);
        const Point place = points_[worst - shares.begin()];
        for (std::size_t i = 0; i < points_.size(); ++i)
            shares[i] = std::min(shares[i], density_[i] * squaredDistance(points_[i], place));
        return place;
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
    /// The integrals are sums over these.
    std::vector<Point> points_;
    std::vector<double> density_;
    const Field* given_ = nullptr;
    std::size_t samples_used_ = 0;
    double next_learning_s_ = 0;
    std::vector<Point> positions_;
    std::vector<Point> centroids_;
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
