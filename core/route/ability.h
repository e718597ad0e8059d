#pragma once

#include <span>
#include <vector>

#include "core/base/numbers.h"

namespace transect {

/// What one robot of an unequal team can take on.
struct Ability {
    double speed_mps = 1;
    double range_m = kInfinity;

    /// How hard a way is on it: its time, or far more than any time if it is out of range. Work is
    /// shared fairly when the greatest strain is least.
    double strainOf(double way_m) const;
};

/// How far each is to go, so that all end together and none passes its range. If the ranges do not
/// suffice, each passes its own by the same share.
std::vector<double> fairSharesM(std::span<const Ability> abilities, double total_m);

}  // namespace transect
