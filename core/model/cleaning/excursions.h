#pragma once

#include "core/model/tracks.h"

namespace transect {

/// What is known of a survey's values as a whole.
struct Surveyed {
    bool is_depth = false;
    /// As it would be without a few wild ones.
    double deviation = 0;

    /// A smaller error does a map no harm, and is not worth the risk of losing a true reading.
    double leastError() const { return 0.1 * deviation; }
};

/// Readings that leave the level of those around them.
struct Excursion {
    Sequence readings;
    /// The one that leaves it furthest.
    std::size_t peak = 0;
    /// The level there.
    double around = 0;
    /// It has flanks, as a real hill or plume does. A false reading comes and goes at once.
    bool is_gradual = false;
};

/// The excursions along each line: a jump away from its course, and a jump back.
std::vector<Excursion> findExcursions(std::span<const RawSample> readings,
                                      const std::vector<Sequence>& lines, const Surveyed& surveyed);

}  // namespace transect
