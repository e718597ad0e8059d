#pragma once

#include <deque>
#include <map>
#include <set>
#include <string>

#include "core/field/field.h"
#include "core/protocol/fix_track.h"
#include "core/protocol/telemetry.h"

namespace transect {

/// Places readings between the fixes around them, as both arrive. It goes by the
/// messages' own times, so delays and bursts on the way do not move a sample.
class SamplePlacer {
public:
    /// In the vehicle's own coordinates and time.
    struct Event {
        double time_s = 0;
        Point position;
        /// NaN for a fix.
        double value = kNoValue;
        /// Null but for a reading of another channel than the mapped one.
        std::shared_ptr<const Quantity> channel;
    };

    /// `channel` is the one that is mapped, whose readings are the samples.
    explicit SamplePlacer(std::string channel) : channel_(std::move(channel)) {}

    void add(const Fix& fix, double now_s);
    /// Whether it is a valid reading of the channel.
    bool add(const Reading& reading, double now_s);
    /// The valid fixes and the samples since the last call. A reading waits a few seconds for the
    /// next fix, so an infinite `now_s` settles them all.
    std::vector<Event> take(double now_s);
    /// The other channels' readings that have been placed since the last call.
    std::vector<Event> takeOthers();

    void skip(std::string_view reason) { ++skipped_[std::string(reason)]; }
    const std::map<std::string, std::size_t>& skipped() const { return skipped_; }
    const std::set<std::string, std::less<>>& channelsHeard() const { return channels_; }
    const std::string& channel() const { return channel_; }
    const std::string& unit() const { return unit_; }

private:
    struct Waiting {
        double time_s = 0;
        double arrived_s = 0;
        double value = 0;
        std::string origin;
        /// Its time comes from its arrival.
        bool estimated = false;
        std::shared_ptr<const Quantity> channel;
    };
    struct OtherChannel {
        std::shared_ptr<const Quantity> quantity;
        std::string origin;
        int rank = 0;
    };

    void addOther(const Reading& reading, double now_s);
    void wait(const Reading& reading, double now_s, std::shared_ptr<const Quantity> channel);
    void settle(double now_s);

    std::string channel_;
    std::string unit_;
    /// Where several sensors report the channel, one alone is used.
    std::string origin_;
    int origin_rank_ = 0;
    std::deque<FixTrack::Entry> fixes_;
    double fix_arrived_s_ = 0;
    bool geographic_ = true;
    std::vector<Waiting> waiting_;
    std::vector<Event> events_;
    std::map<std::string, OtherChannel, std::less<>> others_;
    std::vector<Event> other_events_;
    std::map<std::string, std::size_t> skipped_;
    std::set<std::string, std::less<>> channels_;
};

}  // namespace transect
