#pragma once

#include "transect/algorithm.h"
#include "transect/run.h"

namespace transect::api {

/// What one step of an Env has brought.
struct Transition {
    /// The fall of `rmse`.
    double reward = 0;
    /// The robots can do no more; the time limit has come.
    bool terminated = false;
    bool truncated = false;

    /// The map of the whole team's samples by the scenario's model, and the true field, at some 400
    /// points that stay the same for an episode.
    std::vector<Point> points;
    std::vector<Estimate> map;
    std::vector<double> truth;
    double rmse = 0;
    double time_s = 0;
    /// Of the whole team.
    double distance_m = 0;
    std::size_t samples = 0;
    /// Those that are new at this step.
    std::vector<std::string> warnings;
};

/// A simulated mission that the caller steps, as reinforcement learning does. The same orders give
/// the same mission as a registered Algorithm's would. Positions are in metres.
class Env {
public:
    /// Takes the options of simulateMission(), except an algorithm.
    explicit Env(const Options& options, const Progress& progress = {});
    Env(Env&&) noexcept;
    Env& operator=(Env&&) noexcept;
    ~Env();

    /// Begins an episode. Without a seed it takes the scenario's, and after that the last one
    /// plus 1.
    Transition reset(std::optional<int> seed = {}, const Progress& progress = {});
    /// Gives the orders, and runs until a robot needs goals or the episode ends. Orders that cannot
    /// be obeyed throw, and leave the episode as it was. Cancelling ends it.
    Transition step(const std::vector<Order>& orders, const Progress& progress = {});
    /// Valid until the next step or reset.
    const Situation& situation() const;

    /// The episode that has ended, with its scores.
    Mission mission(const Progress& progress = {}) const;

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace transect::api
