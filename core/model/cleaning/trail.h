#pragma once

#include "core/model/cleaning/false_kinds.h"
#include "core/model/cleaning/ways.h"

namespace transect {

/// A way's readings, with each run of one value as one ping.
struct Trail {
    Sequence readings;
    std::vector<Ping> pings;
    /// Where each ping begins among the readings, and where the last one ends.
    Sequence starts;
    /// How many usual steps along the way each ping lies.
    std::vector<double> along;
    /// How many of those steps before each ping have no reading.
    std::vector<double> unseen;
    /// Whether the sensor missed some of its turns just before each ping.
    std::vector<bool> follows_silence;
    /// The chance that a ping does not follow on from the one before, whether true or false.
    std::vector<double> leap_chances;

    Trail(std::span<const RawSample> all, Sequence way, double step_m);

    std::size_t countOf(std::size_t ping) const { return starts[ping + 1] - starts[ping]; }
    std::size_t firstReadingOf(std::size_t ping) const { return readings[starts[ping]]; }
    /// Those of the pings from `first` to before `end`.
    Sequence readingsOf(std::size_t first, std::size_t end) const;
};

}  // namespace transect
