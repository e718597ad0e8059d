#include "app/library/adapter.h"

#include "app/library/convert.h"
#include "core/algorithms/growing_map.h"
#include "core/algorithms/online_mapping.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/io/geodata/gdal_settings.h"
#include "core/model/goals/goal.h"
#include "core/workflow/simulation.h"

namespace transect::api {
namespace {

constexpr std::size_t kMostReadouts = 100;
constexpr std::size_t kMostWarnings = 20;
/// Further than any place on Earth. A mission file could not be read with much larger numbers.
constexpr double kFurthestM = 1e9;

Path drawable(std::span<const Point> points) {
    Path path = inner(points);
    for (const transect::Point point : path) {
        if (norm(point) > kFurthestM)
            fail("the position {}, {} is no place on Earth", point.x, point.y);
    }
    return path;
}

int robotOf(const Setup& setup, int robot) {
    if (robot < 0 || robot >= setup.robots())
        fail("there is no robot {} in a team of {}", robot, setup.robots());
    return robot;
}

/// Runs a user's algorithm in the engine, and is what that algorithm sees of it.
class Adapter final : public OnlineMapping, public Situation {
public:
    Adapter(std::unique_ptr<api::Algorithm> own, const Setup& setup, const Arguments& arguments)
        : OnlineMapping(setup, arguments),
          arguments_(arguments),
          scenario_map_(setup, arguments.flag("learn")),
          seeds_(setup.seed),
          own_(std::move(own)) {
        for (int robot = 0; robot < setup.robots(); ++robot) {
            const Router& router =
                setup.members.empty() ? setup.router : setup.members[robot].router;
            abilities_.push_back({setup.speedOf(robot), setup.budgetOf(robot), router.turnRadiusM(),
                                  setup.noiseOf(robot)});
        }
    }

    bool isDone() const override { return own_->isDone(); }

    transect::Prediction predict(std::span<const transect::Point> points) override {
        const std::vector<Estimate> estimates = own_->predict(outer(points));
        if (estimates.empty()) return OnlineMapping::predict(points);
        if (estimates.size() != points.size())
            fail("predict() gave {} estimates for {} points", estimates.size(), points.size());
        transect::Prediction prediction;
        for (const Estimate& one : estimates) {
            prediction.mean.push_back(one.mean);
            prediction.variance.push_back(one.variance);
        }
        return prediction;
    }

    Overlay overlay() const override {
        Overlay all = drawing_;
        std::ranges::copy(OnlineMapping::overlay().markers, std::back_inserter(all.markers));
        return all;
    }

    std::vector<Readout> readouts() const override {
        std::vector<Readout> all = OnlineMapping::readouts();
        for (const auto& [name, value] : readouts_) all.push_back({name, name, name, value});
        return all;
    }

    Warnings warnings() const override { return warnings_; }

    double timeS() const override { return time_s_; }
    std::span<const Robot> robots() const override { return robots_; }
    std::span<const Sample> samples() const override { return samples_; }
    std::vector<Estimate> estimate(std::span<const Point> points) const override {
        return estimatesOf(hasTime() ? map().model() : posterior(), points);
    }
    MapOptions model() const override {
        if (!hasTime()) posterior();
        const Prior prior = hasTime() ? map().prior() : scenario_map_.typicalPrior();
        return {std::string(prior.kernel.family->name()), prior.kernel.length_scale,
                prior.kernel.signal_var, prior.noise_var, prior.mean};
    }
    std::vector<double> covariance(std::span<const Point> points) const override {
        return posterior().covariance(inner(points), progress_);
    }
    std::vector<double> varianceAfter(std::span<const Point> sites,
                                      std::span<const Point> points) const override {
        Observations readings;
        for (const transect::Point site : inner(sites)) readings.push_back({site});
        return posterior()
            .withSites(readings, progress_)
            .predict(inner(points), progress_)
            .variance;
    }
    std::vector<double> draws(std::span<const Point> points, std::size_t count) const override {
        std::vector<double> all;
        for (const std::vector<double>& draw :
             posterior().draws(inner(points), count, seeds_.next(), progress_))
            all.insert(all.end(), draw.begin(), draw.end());
        return all;
    }
    std::vector<double> weights(std::span<const Point> points) const override {
        const Path places = inner(points);
        const Model& model = hasTime() ? map().model() : posterior();
        return goalWeights(setup().goal, model.predict(places, progress_),
                           density_ ? density_->at(places, time_s_) : std::vector<double>());
    }
    Brief brief() const override {
        const Sensor& sensor = setup().sensor;
        return {setup().goal.name, setup().goal.level,
                sensor.on_the_move ? std::optional(sensor.period_s) : std::nullopt,
                setup().time_limit_s};
    }
    std::span<const Abilities> abilities() const override { return abilities_; }
    std::vector<Point> goals(int robot) const override {
        std::vector<Point> ahead;
        for (const Waypoint& waypoint : routes_.at(checked(robot))) {
            if (waypoint.is_goal) ahead.push_back(outer(waypoint.position));
        }
        return ahead;
    }
    std::optional<int> ownRobot() const override { return own_robot_; }
    std::vector<Point> places(int robot, int count) const override {
        return outer(setup().waterOf(checked(robot)).spreadPoints(std::max(1, count)));
    }
    bool isNavigable(Point point) const override {
        return setup().router.navigable().contains(inner(point));
    }
    double travelDistanceM(Point from, Point to) const override {
        const Router& router = setup().router;
        return router.distance(router.snap(inner(from)), router.snap(inner(to)));
    }
    double parameter(const std::string& name) const override {
        const Value& value = argument(name);
        if (const bool* is_on = std::get_if<bool>(&value)) return *is_on ? 1 : 0;
        if (!std::holds_alternative<double>(value))
            fail("the parameter {} is not a number", inQuotes(name));
        return std::get<double>(value);
    }
    std::string choice(const std::string& name) const override { return toText(argument(name)); }
    std::uint64_t seed() const override { return setup().seed; }

    void drawPoints(std::span<const Point> points, int robot) const override {
        Overlay& drawing = presentDrawing();
        for (const transect::Point point : drawable(points))
            drawing.markers.push_back({point, Overlay::Marker::Kind::Site, ownerOf(robot)});
    }
    void drawLine(std::span<const Point> points, int robot) const override {
        presentDrawing().lines.push_back({drawable(points), ownerOf(robot)});
    }
    void drawArea(std::span<const Point> corners, int robot) const override {
        if (corners.size() < 3) fail("an area needs three corners, but has {}", corners.size());
        presentDrawing().cells.push_back({{{drawable(corners), {}}}, ownerOf(robot)});
    }
    void drawCircle(Point centre, double radius_m) const override {
        if (!(radius_m >= 0 && radius_m < kFurthestM))
            fail("a circle cannot have the radius {}", radius_m);
        presentDrawing().disks.push_back({drawable({&centre, 1}).front(), radius_m});
    }
    void clearDrawing() const override { drawing_ = {}; }

    void readout(const std::string& name, double value) const override {
        checkReadoutName(name);
        readouts_[name] = value;
        if (readouts_.size() > kMostReadouts)
            fail("an algorithm can have at most {} readouts", kMostReadouts);
    }
    void warn(const std::string& text) const override {
        if (warnings_.size() < kMostWarnings && std::ranges::count(warnings_, text) == 0)
            warnings_.push_back(text);
    }
    void checkCancelled() const override { progress_.report("Waiting for the algorithm", 0); }

private:
    bool hasTime() const { return arguments_.optional("time_scale_s").has_value(); }

    const Posterior& posterior() const {
        if (hasTime()) fail("with a time_scale_s, the model gives only means and variances");
        return scenario_map_.posterior(map().prior(), progress_);
    }

    const Value& argument(const std::string& name) const {
        if (!arguments_.has(name)) fail("the algorithm declares no parameter {}", inQuotes(name));
        return arguments_.value(name);
    }

    /// A readout is listed among the mission's figures, where it must not pass for one of them.
    void checkReadoutName(const std::string& name) const {
        if (readouts_.contains(name)) return;
        if (name.empty()) fail("a readout needs a name");
        bool is_taken = summarise({}).contains(name);
        for (const char* key :
             {"algorithm", "robots", "scenario", "seed", "error", "failed", "warnings"})
            is_taken = is_taken || name == key;
        for (const Readout& known : OnlineMapping::readouts())
            is_taken = is_taken || name == known.key;
        if (is_taken)
            fail("{} is one of Transect's own figures; give the readout another name",
                 inQuotes(name));
    }

    Overlay& presentDrawing() const {
        if (!has_drawn_) drawing_ = {};
        has_drawn_ = true;
        return drawing_;
    }

    int ownerOf(int robot) const { return robot == -1 ? robot : checked(robot); }

    int checked(int robot) const { return robotOf(setup(), robot); }

    std::vector<transect::Order> plan(const transect::Situation& now, bool /*relearned*/) override {
        time_s_ = now.time_s;
        progress_ = now.progress;
        own_robot_ = now.own_robot;
        density_ = now.density;
        routes_.resize(abilities_.size());
        for (std::size_t robot = 0; robot < abilities_.size(); ++robot) {
            const RobotView& view = now.robots[robot];
            abilities_[robot].has_failed = view.has_failed;
            routes_[robot].assign(view.route.begin(), view.route.end());
        }
        has_drawn_ = false;
        scenario_map_.follow(now);
        robots_.clear();
        for (const RobotView& robot : now.robots)
            robots_.push_back({outer(robot.position), robot.range_m, robot.needsRoute()});
        if (now.corrected) samples_.clear();
        for (const transect::Sample& sample : now.samples.subspan(samples_.size()))
            samples_.push_back({outer(sample.position), sample.value, sample.time_s, sample.robot});

        // The algorithm may use GDAL itself.
        restoreGdalSettings();
        return innerOrders(own_->step(*this), setup());
    }

    Arguments arguments_;
    transect::Progress progress_;
    double time_s_ = 0;
    std::optional<int> own_robot_;
    const Field* density_ = nullptr;
    std::vector<Robot> robots_;
    std::vector<Abilities> abilities_;
    std::vector<Route> routes_;
    std::vector<Sample> samples_;
    // The algorithm sets these through a constant Situation, as the released interface has it.
    mutable Overlay drawing_;
    mutable bool has_drawn_ = false;
    mutable std::map<std::string, double> readouts_;
    mutable Warnings warnings_;
    mutable GrowingMap scenario_map_;
    mutable Random seeds_;
    std::unique_ptr<api::Algorithm> own_;
};

}  // namespace

std::vector<transect::Order> innerOrders(std::span<const Order> orders, const Setup& setup) {
    std::vector<transect::Order> checked;
    for (const Order& order : orders) {
        checked.push_back({robotOf(setup, order.robot)});
        for (const transect::Point goal : drawable(order.goals))
            checked.back().goals.push_back(setup.site(goal));
    }
    return checked;
}

std::unique_ptr<transect::Algorithm> adapt(std::unique_ptr<api::Algorithm> own, const Setup& setup,
                                           const Arguments& arguments) {
    if (!own) fail("its create function gave no algorithm");
    return std::make_unique<Adapter>(std::move(own), setup, arguments);
}

}  // namespace transect::api
