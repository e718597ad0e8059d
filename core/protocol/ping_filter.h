#pragma once

#include <deque>
#include <optional>

#include "core/base/numbers.h"

namespace transect {

/// Finds a sounder's pings in a stream that repeats the last one under fresh stamps, as ArduPilot
/// Rover's does at 50 Hz.
///
/// A new value is a new ping. The times between new values show the sounder's period, and a value
/// that outlasts it counts once for each period, so that a flat bed keeps its equal readings.
class PingFilter {
public:
    /// The time of the ping that this message shows, or nothing for a repeat. NaN is a value too.
    std::optional<double> take(double time_s, double value);

private:
    /// Zero where every message is a ping.
    double pingPeriodS() const;

    double value_ = kNoValue;
    double message_s_ = kNoValue;
    double change_s_ = kNoValue;
    double ping_s_ = kNoValue;
    /// The latest times between messages, and between changes of the value.
    std::deque<double> message_gaps_s_;
    std::deque<double> change_gaps_s_;
};

}  // namespace transect
