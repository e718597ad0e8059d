#pragma once

#include "core/model/tracks.h"

namespace transect {

/// A place where two passes cut each other, and so should read the same.
struct TrackCrossing {
    Point position;
    /// The later pass's value less the earlier one's.
    double difference = 0;
};

/// Empty if the readings are not in the order of any tracks.
std::vector<TrackCrossing> trackCrossingsOf(std::span<const RawSample> readings);

/// The root of their mean square. NaN if there are none.
double rmsDifference(std::span<const TrackCrossing> crossings);

}  // namespace transect
