#pragma once

#include "core/model/learning.h"

namespace transect {

/// How the noise of a reading differs from the prior's, which is that of a typical one. By default
/// it does not.
struct NoiseLevels {
    /// The median of the variances that readings state, in the modelled unit. 0 if none does.
    double stated_var = 0;
    /// For each sensor that states none, its noise variance over the prior's.
    std::vector<double> factors;

    /// How many typical readings it is worth. `slope` takes its stated deviation to the modelled
    /// unit.
    double weightOf(const Observation& reading, double slope) const;
};

/// Gives each sensor that states no deviation a noise of its own, if their neighbours show that the
/// sensors differ. `modelled` has the weights of the present levels. It returns whether they
/// changed.
bool learnSensorLevels(NoiseLevels& levels, const WeightedPrior& member, Observations modelled,
                       const Progress& progress = {});

}  // namespace transect
