#pragma once

#include "core/mission/algorithm.h"
#include "core/model/posterior.h"

namespace transect::refine {

/// The scenario's model of a mission's samples. It is a guess until it is told to learn.
class Belief {
public:
    /// `spacing_m` is that of the lanes which the whole budget would buy.
    Belief(const Setup& setup, double spacing_m);

    /// Call it at every step.
    void follow(const Situation& situation);
    /// Learns again, if the samples are enough and enough of them are new.
    void learn(const Progress& progress);

    /// Whether the model is more than a guess.
    bool isInformed() const { return is_informed_; }
    /// Whether the scenario gives all of it, so that there is nothing to learn.
    bool isStated() const { return is_stated_; }
    const LearnedModel& model() const { return model_; }
    const Observations& samples() const { return samples_; }
    /// Of the present moment.
    Posterior posterior(const Progress& progress) const { return posteriorBy(model_, progress); }

    /// The map to show. It changes nothing that the plans depend on.
    Prediction predict(std::span<const Point> points);
    std::vector<Readout> readouts() const;

private:
    Posterior posteriorBy(const LearnedModel& model, const Progress& progress) const;
    Observations spreadSamples(double apart_m, std::size_t most) const;
    bool mayChange() const;

    const Setup& setup_;
    double spacing_m_;
    Observations samples_;
    double time_s_ = 0;
    LearnedModel model_;
    bool is_stated_;
    bool is_informed_ = false;
    std::size_t samples_at_learning_ = 0;
    /// What is shown until the model is informed, and how many samples it was learned from.
    Prior shown_;
    std::size_t shown_from_ = 0;
};

}  // namespace transect::refine
