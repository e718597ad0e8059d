#pragma once

#include <deque>

#include "core/geo/point.h"
#include "core/protocol/mavlink.h"

namespace transect::mavlink {

/// Judges an autopilot's messages by the order in which it sent them.
class Arrivals {
public:
    enum class Order { Newest, Overtaken, FirstAfterRestart };

    Order take(const Message& message, double now_s);

    /// The time between its positions as it sends them, whatever is lost on the way. Nothing until
    /// a few have come.
    std::optional<double> positionGapS() const;

private:
    Order takePosition(const Message& position);
    bool isBehind(const Message& message) const;

    double newest_s_ = -kInfinity;
    std::uint8_t newest_sequence_ = 0;
    /// Of its latest positions.
    std::deque<double> stamps_s_;
};

/// Notices two vehicles that send under one system id, by positions that go back and forth between
/// two tracks. One vehicle's position may jump, but does not keep jumping back.
class TwinWatch {
public:
    void take(const Message& position, double now_s);
    bool hearsTwo() const { return hears_two_; }

private:
    struct Report {
        Point lon_lat;
        Point velocity_mps;
        double stamp_s = 0;
        double arrived_s = 0;
    };

    static double mismatchM(const Report& earlier, const Report& later);

    std::optional<Report> last_;
    /// The last report before the last jump.
    std::optional<Report> left_;
    /// For each of the latest reports, whether it jumped back.
    std::deque<bool> returns_;
    bool hears_two_ = false;
};

}  // namespace transect::mavlink
