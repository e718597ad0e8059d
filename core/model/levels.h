#pragma once

#include "core/model/crossings.h"

namespace transect {

/// The readings that one sensor took without a pause of hours, and so at one water level.
struct Outing {
    Sequence readings;
    /// How much higher it reads than the first outing. 0 if it meets no other.
    double level = 0;
    /// The standard error of that. Infinite if it meets no other.
    double error = 0;

    /// Whether the level is beyond doubt, and large enough to show on a map of that deviation.
    bool standsOut(double values_deviation) const;
};

/// In the order of the sensors, and then of time.
std::vector<Outing> outingsOf(std::span<const RawSample> readings);

/// Sets the levels that make the outings agree best where they meet.
void estimateLevels(std::span<const RawSample> readings, const std::vector<Crossing>& crossings,
                    std::vector<Outing>& outings);

}  // namespace transect
