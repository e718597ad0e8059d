#pragma once

#include <cstdint>
#include <functional>

#include "transect/map.h"

namespace transect::api {

struct Robot {
    Point position;
    /// How far its budget and the time limit still let it go. May be infinite.
    double range_m = 0;
    /// It can still move, and has reached its last goal.
    bool needs_goals = false;
};

/// What a robot can do.
struct Abilities {
    double speed_mps = 0;
    /// For the whole mission. May be infinite.
    double budget_m = 0;
    double turn_radius_m = 0;
    /// Of its sensor.
    double noise_sd = 0;
    /// It has stopped, and its work is left to the others.
    bool has_failed = false;
};

/// What holds for a whole mission.
struct Brief {
    /// "map", "contour", "above", "peak" or "watch".
    std::string goal;
    std::optional<double> level;
    /// Between readings on the move. Nothing if the sensor reads only at goals.
    std::optional<double> period_s;
    /// May be infinite.
    double time_limit_s = 0;
};

/// All that an algorithm may know at one step, and only during it. Transect implements it.
class Situation {
public:
    virtual double timeS() const = 0;
    virtual std::span<const Robot> robots() const = 0;
    /// Every sample so far, at the best positions known.
    virtual std::span<const Sample> samples() const = 0;
    /// Of the scenario's model, on the samples so far. With a time_scale_s, it is of the online
    /// model.
    virtual std::vector<Estimate> estimate(std::span<const Point> points) const = 0;

    /// About `count` points on a regular grid over the water that a robot can reach.
    virtual std::vector<Point> places(int robot, int count) const = 0;
    virtual bool isNavigable(Point point) const = 0;
    /// Around islands and keep-outs. Infinite if there is no way.
    virtual double travelDistanceM(Point from, Point to) const = 0;

    virtual double parameter(const std::string& name) const = 0;
    /// Draw all random numbers from it, so that a mission can be run again.
    virtual std::uint64_t seed() const = 0;

    // These have bodies, so that a stand-in which a test wrote for an earlier release still builds.

    /// The word that was chosen for a ChoiceParameter.
    virtual std::string choice(const std::string& /*name*/) const { return {}; }

    /// What a step draws takes the place of all that earlier steps drew. A robot gives its colour.
    virtual void drawPoints(std::span<const Point> /*points*/, int /*robot*/ = -1) const {}
    virtual void drawLine(std::span<const Point> /*points*/, int /*robot*/ = -1) const {}
    virtual void drawArea(std::span<const Point> /*corners*/, int /*robot*/ = -1) const {}
    virtual void drawCircle(Point /*centre*/, double /*radius_m*/) const {}
    virtual void clearDrawing() const {}

    /// A number to plot over time, and to list with the mission's figures.
    virtual void readout(const std::string& /*name*/, double /*value*/) const {}
    virtual void warn(const std::string& /*text*/) const {}
    /// Throws if the user has stopped the mission. Call it now and then in long work.
    virtual void checkCancelled() const {}

    // These are of the same model as estimate().

    /// Its kernel and its numbers. Where those vary from place to place, they are typical ones.
    virtual MapOptions model() const { return {}; }
    /// For n points, n × n numbers.
    virtual std::vector<double> covariance(std::span<const Point> /*points*/) const { return {}; }
    /// The variance at the points, if one more reading were taken at each site.
    virtual std::vector<double> varianceAfter(std::span<const Point> /*sites*/,
                                              std::span<const Point> /*points*/) const {
        return {};
    }
    /// `count` possible fields at the points, one after another. Each call gives new ones, which
    /// follow from the mission's seed.
    virtual std::vector<double> draws(std::span<const Point> /*points*/,
                                      std::size_t /*count*/) const {
        return {};
    }
    /// How much the variance at each point matters to the mission's goal. Their mean is 1.
    virtual std::vector<double> weights(std::span<const Point> /*points*/) const { return {}; }

    virtual Brief brief() const { return {}; }
    /// One for each of robots().
    virtual std::span<const Abilities> abilities() const { return {}; }
    /// Those that a robot has yet to reach, as far as that is known.
    virtual std::vector<Point> goals(int /*robot*/) const { return {}; }
    /// Under an imperfect radio each robot has an Algorithm of its own, and this is its robot. The
    /// samples are those that have reached it, and its orders to others are only what it expects of
    /// them.
    virtual std::optional<int> ownRobot() const { return {}; }

protected:
    ~Situation() = default;
};

/// Goals for one robot, in place of any it has. Transect finds the way between them.
struct Order {
    int robot = 0;
    std::vector<Point> goals;
};

/// Decides where the robots go. Each mission has its own, or under an imperfect radio each robot,
/// and a study runs several at once.
class Algorithm {
public:
    virtual ~Algorithm() = default;

    virtual std::vector<Order> step(const Situation& situation) = 0;
    /// Whether it will give no more orders. The mission ends once the robots have arrived.
    virtual bool isDone() const { return false; }
    /// Its own map, with an estimate for each point. Without one, the online model is the map.
    virtual std::vector<Estimate> predict(std::span<const Point> /*points*/) { return {}; }
};

/// A number that scenarios and studies can set.
struct Parameter {
    std::string name;
    double fallback = 0;
    double min = 0;
    double max = 0;
    std::string help;
};

struct AlgorithmInfo {
    std::string name;
    std::string summary;
    std::vector<Parameter> parameters;
    std::function<std::unique_ptr<Algorithm>()> create;
    /// It goes on until a budget or a time limit stops it, and gets a time limit if it has neither.
    bool endless = true;
};

/// Call it before any mission starts. The name must be new.
void registerAlgorithm(const AlgorithmInfo& info);

struct SwitchParameter {
    std::string name;
    bool fallback = false;
    std::string help;
};

struct ChoiceParameter {
    std::string name;
    /// The first is the default.
    std::vector<std::string> words;
    std::string help;
};

struct AlgorithmDetails {
    /// Situation::parameter() gives these two kinds as well, with 1 for a switch that is on.
    std::vector<Parameter> whole_numbers;
    std::vector<SwitchParameter> switches;
    std::vector<ChoiceParameter> choices;
    /// Any text that changes when the algorithm does, so that a study does its runs again. An
    /// algorithm that has one can be replaced by registering its name again.
    std::string version;
};

void registerAlgorithm(const AlgorithmInfo& info, const AlgorithmDetails& details);

}  // namespace transect::api

/// Begins the function in which a shared library for `--load` registers its algorithms.
#define TRANSECT_ALGORITHMS \
    extern "C" __attribute__((visibility("default"))) void transect_register_algorithms()
