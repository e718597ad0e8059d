#pragma once

#include "core/mission/algorithm.h"

namespace transect {

/// A model that the user states in advance, as planning for a variance bound needs.
class StatedModel {
public:
    /// kernel, length_scale, signal_var, noise_var and max_var.
    static Parameters parameters();

    StatedModel(const Setup& setup, const Arguments& arguments);

    const Prior& prior() const { return prior_; }
    double maxVar() const { return max_var_; }

    void observe(const Situation& situation);
    const Observations& observations() const { return observations_; }
    /// Under the stated prior, with the samples' own mean.
    Prediction predict(std::span<const Point> points) const;

private:
    Prior prior_;
    double max_var_;
    Observations observations_;
};

}  // namespace transect
