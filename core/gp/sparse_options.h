#pragma once

#include "core/base/numbers.h"

namespace transect {

struct SparseOptions {
    /// The paper's m.
    int max_basis = 200;
    /// The paper's ω, as a share of the signal variance.
    double novelty = 1e-3;
    /// The time in which the field's correlation with its past falls to 1/e.
    double time_scale_s = kInfinity;
};

}  // namespace transect
