#pragma once

#include "core/mission/algorithm.h"
#include "core/model/posterior.h"

namespace transect {

/// The scenario's model, in a form that is quick enough to learn while the robots drive on.
ModelSpec quickSpecOf(const Setup& setup);

/// That model of a mission's samples, for an algorithm that may ask it at any step. It does no work
/// until then. If the samples show that the field changes, it is the map of the present moment.
class GrowingMap {
public:
    /// Unless it `learns`, the model is always the guess.
    GrowingMap(const Setup& setup, bool learns) : setup_(setup), learns_(learns) {}

    /// Call it at every step.
    void follow(const Situation& situation);
    /// `guess` serves until there are samples enough to learn from.
    const Posterior& posterior(const Prior& guess, const Progress& progress);
    /// As of the last posterior.
    Prior typicalPrior() const { return learned_.typicalPrior(samples_); }

private:
    Observations spreadSamples() const;
    void learn(const Prior& guess, const Progress& progress);
    void learnAnyChange(const Progress& progress);

    const Setup& setup_;
    bool learns_;
    Observations samples_;
    double time_s_ = 0;
    LearnedModel learned_;
    std::size_t samples_at_learning_ = 0;
    /// Null while it is out of date.
    PosteriorPtr posterior_;
};

}  // namespace transect
