#pragma once

#include "core/model/cleaning/trail.h"

namespace transect {

/// Pings in a row that their own trail takes for false.
struct Stretch {
    Sequence readings;
    /// The reading that is furthest from the field, and the field there.
    std::size_t peak = 0;
    double around = 0;
    /// That it is a real feature after all.
    double chance_real = 0;
};

/// Asks the other passes about each stretch. A fault belongs to a moment, and a real feature to a
/// place, where the next pass finds it again. The pings' chances are lowered to suit.
std::vector<Stretch> weighStretches(std::span<const RawSample> readings, const Ways& ways,
                                    std::vector<Trail>& trails, const Surveyed& surveyed,
                                    const FalseKinds& kinds);

}  // namespace transect
