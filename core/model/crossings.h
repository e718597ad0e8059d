#pragma once

#include "core/model/tracks.h"

namespace transect {

/// A reading, beside what the other passes near it give for its place. An error of the track, such
/// as a wrong level or a lag, is shared by a whole pass, and shows only in this way.
struct Crossing {
    std::size_t reading = 0;
    /// The other passes' readings, and the weights that interpolate between them.
    Sequence others;
    std::vector<double> weights;
    /// The inverse of the difference's deviation, in no unit. It is highest where tracks cross.
    double trust = 1;

    /// The reading less the other passes' value, with any values in place of the readings' own.
    template <typename ValueOf>
    double difference(ValueOf valueOf) const {
        double difference = valueOf(reading);
        for (std::size_t k = 0; k < others.size(); ++k)
            difference -= weights[k] * valueOf(others[k]);
        return difference;
    }
};

/// A few thousand at most, in the order of the tracks. Empty if the readings are not in such order.
std::vector<Crossing> crossingsOf(std::span<const RawSample> readings);

/// Neighbouring crossings share their errors, so that about this many count as one.
constexpr double kCrossingsAsOne = 8;

}  // namespace transect
