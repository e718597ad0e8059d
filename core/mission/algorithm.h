#pragma once

#include <functional>

#include "core/base/error.h"
#include "core/base/parameter.h"
#include "core/mission/fleet.h"
#include "core/mission/overlay.h"
#include "core/model/mapper.h"

namespace transect {

struct RobotView {
    /// Navigable, even when the robot has strayed.
    Point position;
    /// How far its budget and the time limit still let it go.
    double range_m = kInfinity;
    int waypoints_left = 0;
    /// Those waypoints. They are valid for this step only.
    std::span<const Waypoint> route;
    /// It then has no range and no route, and its work is left to the others.
    bool has_failed = false;

    bool isActive() const { return range_m > 0; }
    bool needsRoute() const { return isActive() && waypoints_left == 0; }
};

/// What an algorithm sees at one step.
struct Situation {
    double time_s = 0;
    std::vector<RobotView> robots;
    /// Every sample so far, at the best positions known. The last `fresh` are new.
    std::span<const Sample> samples;
    std::size_t fresh = 0;
    /// Whether earlier samples have moved since the last step.
    bool corrected = false;
    /// The scenario's density, if it has one.
    const Field* density = nullptr;
    Progress progress;
    /// The robots are real, so readings may be lost and a robot may leave its route.
    bool is_live = false;
    /// Under an imperfect radio, the robot whose knowledge this is. Only its own orders are obeyed.
    std::optional<int> own_robot;

    std::span<const Sample> freshSamples() const { return samples.last(fresh); }
};

/// Goals for one robot, in place of any it has. The engine finds the way between them.
struct Order {
    int robot = 0;
    Route goals;
};

/// Decides where the robots go, and keeps its own map. It never sees the true field.
class Algorithm {
public:
    virtual ~Algorithm() = default;

    virtual std::vector<Order> step(const Situation& situation) = 0;
    /// Whether it will give no more orders. The mission ends once the robots have arrived.
    virtual bool isDone() const { return false; }

    /// Whether predict() would answer at once. If not, it sets to work, and is asked again later.
    virtual bool isReadyToPredict(std::span<const Point> /*points*/) { return true; }
    /// Its own map. Asking must not change what it does later.
    virtual Prediction predict(std::span<const Point> points) = 0;
    virtual Overlay overlay() const { return {}; }
    virtual std::vector<Readout> readouts() const { return {}; }
    virtual Warnings warnings() const { return {}; }
};

/// What an algorithm makes of an imperfect radio.
enum class RadioUse {
    /// Each robot runs a copy of it, on what has reached that robot.
    Steers,
    /// The same, but its routes do not depend on the readings.
    MapsOnly,
    /// It keeps each robot's knowledge apart by itself, and has its own messages.
    OwnMessages
};

struct AlgorithmInfo {
    std::string name;
    std::string summary;
    Parameters parameters;
    /// It goes on until a budget or a time limit stops it.
    bool endless = false;
    /// The setup outlives the algorithm.
    std::function<std::unique_ptr<Algorithm>(const Setup&, const Arguments&)> create;
    RadioUse radio_use = RadioUse::Steers;
};

/// An AlgorithmInfo::create for a class with the matching constructor.
template <typename Class>
std::unique_ptr<Algorithm> construct(const Setup& setup, const Arguments& arguments) {
    return std::make_unique<Class>(setup, arguments);
}

inline Observations observationsOf(std::span<const Sample> samples) {
    Observations observations;
    observations.reserve(samples.size());
    for (const Sample& sample : samples) observations.push_back({sample.position, sample.value});
    return observations;
}

/// Brings a mapper up to date with the samples that it has seen before, if those have moved.
inline void followMoves(const Situation& situation, Mapper& mapper) {
    if (!situation.corrected) return;
    mapper.clear();
    for (const Sample& sample : situation.samples.first(situation.samples.size() - situation.fresh))
        mapper.add({sample.position, sample.value}, sample.time_s);
}

/// The same, and then with the fresh ones. Call it at every step.
inline void follow(const Situation& situation, Mapper& mapper) {
    followMoves(situation, mapper);
    for (const Sample& sample : situation.freshSamples())
        mapper.add({sample.position, sample.value}, sample.time_s);
}

}  // namespace transect
