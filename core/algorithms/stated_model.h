#pragma once

#include "core/mission/algorithm.h"

namespace transect {

/// The model and the bound of an algorithm that plans for one, from its parameters.
class StatedModel final : public StatedMapper {
public:
    /// kernel, length_scale, signal_var, noise_var and max_var.
    static Parameters parameters();

    StatedModel(const Setup& setup, const Arguments& arguments);

    double maxVar() const { return max_var_; }

private:
    double max_var_;
};

}  // namespace transect
