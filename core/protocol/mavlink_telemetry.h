#pragma once

#include "core/protocol/mavlink.h"
#include "core/protocol/ping_filter.h"
#include "core/protocol/sender_clock.h"
#include "core/protocol/telemetry.h"

namespace transect::mavlink {

/// Turns one vehicle's messages into fixes and readings, with one depth for each ping.
class VehicleDecoder {
public:
    /// Times are the vehicle's own, and go on rising when it restarts. `logged_s` is passed on.
    void take(const Message& message, double logged_s, Telemetry& out);

    /// Of the last GPS_RAW_INT; 3 is a 3D fix. Nothing if there has been none.
    std::optional<int> fixType() const { return fix_type_; }

private:
    /// A message, with when it was sent and logged.
    struct Timed {
        const Message& message;
        double time_s;
        double logged_s;
    };

    double timeOf(const Message& message, double logged_s);
    void takePosition(const Timed& position, Telemetry& out);
    void takeWaterDepth(const Timed& depth, Telemetry& out);
    void takeDistance(const Timed& range, Telemetry& out);
    /// The same at the time of each ping that it shows, which for a repeat is none.
    std::vector<Timed> pingsOf(const Timed& sent, double value);
    static void report(const Timed& sent, std::string_view channel, std::string_view unit,
                       double value, int rank, Telemetry& out);

    std::optional<int> fix_type_;
    /// The component that reports positions.
    std::optional<int> autopilot_;
    /// From its stamps to the times given out.
    double offset_s_ = kNoValue;
    /// How far those times were ahead of the logged ones at its last position.
    double ahead_s_ = 0;
    /// Of the other components.
    std::map<int, SenderClock> clocks_;
    /// By origin.
    std::map<std::string, PingFilter> pings_;
    /// When each of the autopilot's sounders last marked its signal invalid.
    std::map<int, double> invalid_s_;
};

}  // namespace transect::mavlink
