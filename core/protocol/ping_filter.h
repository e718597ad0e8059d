#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "core/base/numbers.h"

namespace transect {

/// Finds a sounder's pings in a stream that repeats the last one under fresh stamps, as ArduPilot
/// Rover's does at 50 Hz.
///
/// A new value is a new ping. The times between new values show the sounder's period, and a value
/// that outlasts it counts once for each period, so that a flat bed keeps its equal readings. All
/// of this goes by the sender's stamps, in whatever order the messages come.
class PingFilter {
public:
    /// The times of the pings with this value that the message shows: none for a repeat, and
    /// several if it settles that earlier messages were pings too. NaN is a value too.
    std::vector<double> take(double time_s, double value);

private:
    struct Sent {
        double time_s = 0;
        double value = 0;
    };

    /// Whether a message that was overtaken on the way is a ping.
    bool takeLate(Sent late);
    std::vector<double> takeEqual(double time_s);
    double messageGapS() const;
    /// Zero where every message is a ping. Nothing while it is too early to tell.
    std::optional<double> pingPeriodS() const;

    /// The latest messages, in the order of their stamps.
    std::deque<Sent> recent_;
    double change_s_ = kNoValue;
    double ping_s_ = kNoValue;
    /// The latest times between changes of the value.
    std::deque<double> change_gaps_s_;
    /// The stamps of equal values that may yet prove to be pings.
    std::vector<double> undecided_s_;
    /// A value has lasted longer than any sounder's period.
    bool has_seen_flat_bed_ = false;
};

}  // namespace transect
