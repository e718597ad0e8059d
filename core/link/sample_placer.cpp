#include "core/link/sample_placer.h"

#include <utility>

namespace transect {
namespace {

/// Times further apart than this are from different clocks.
constexpr double kClockJumpS = 30;
constexpr double kLongestWaitS = 6;
constexpr std::size_t kFixesKept = 256;
/// Far more than any vehicle has, so that garbled names cannot fill the memory.
constexpr std::size_t kMostChannels = 500;

}  // namespace

void SamplePlacer::add(const Fix& fix, double now_s) {
    const double time_s = std::isfinite(fix.time_s)     ? fix.time_s
                          : std::isfinite(fix.logged_s) ? fix.logged_s
                                                        : now_s;
    if (!fixes_.empty() && time_s < fixes_.back().time_s - 2) {
        settle(kInfinity);
        fixes_.clear();
    }
    // One that was overtaken on the way adds nothing.
    if (!fixes_.empty() && time_s < fixes_.back().time_s) return;
    for (Waiting& reading : waiting_) {
        if (std::isnan(reading.time_s) ||
            (reading.estimated && std::abs(time_s - reading.time_s) > 100 * kClockJumpS)) {
            reading.time_s = time_s - (now_s - reading.arrived_s);
        } else if (reading.estimated) {
            reading.time_s = std::min(reading.time_s, time_s);
        }
    }
    fixes_.push_back({time_s, fix.position, fix.valid});
    fix_arrived_s_ = now_s;
    geographic_ = fix.geographic;
    if (fix.valid) events_.push_back({time_s, fix.position});
    if (fixes_.size() > 2 * kFixesKept) settle(now_s);
}

bool SamplePlacer::add(const Reading& reading, double now_s) {
    if (channels_.size() < kMostChannels && !channels_.contains(reading.channel))
        channels_.emplace(reading.channel);
    if (!sameChannel(reading.channel, channel_)) {
        addOther(reading, now_s);
        return false;
    }
    if (origin_.empty() || reading.origin.rank < origin_rank_) {
        origin_ = reading.origin.name;
        origin_rank_ = reading.origin.rank;
        unit_ = reading.unit;
    }
    if (reading.origin.name != origin_) return false;
    wait(reading, now_s, nullptr);
    return !std::isnan(reading.value);
}

void SamplePlacer::addOther(const Reading& reading, double now_s) {
    if (!std::isfinite(reading.value) || !channels_.contains(reading.channel)) return;
    OtherChannel& other = others_[std::string(reading.channel)];
    if (!other.quantity || reading.origin.rank < other.rank) {
        const Quantity quantity{std::string(reading.channel), std::string(reading.unit)};
        other = {std::make_shared<const Quantity>(quantity), std::string(reading.origin.name),
                 reading.origin.rank};
    }
    if (reading.origin.name == other.origin) wait(reading, now_s, other.quantity);
}

void SamplePlacer::wait(const Reading& reading, double now_s,
                        std::shared_ptr<const Quantity> channel) {
    const double estimate_s =
        fixes_.empty() ? kNoValue : fixes_.back().time_s + (now_s - fix_arrived_s_);
    const bool estimated =
        reading.untimed || !(std::abs(reading.time_s - estimate_s) < kClockJumpS);
    waiting_.push_back({estimated ? estimate_s : reading.time_s, now_s, reading.value,
                        std::string(reading.origin.name), estimated, std::move(channel)});
}

void SamplePlacer::settle(double now_s) {
    const auto isDue = [&](const Waiting& reading) {
        return now_s - reading.arrived_s > kLongestWaitS ||
               (!fixes_.empty() && reading.time_s <= fixes_.back().time_s &&
                reading.arrived_s <= fix_arrived_s_);
    };
    if (std::ranges::any_of(waiting_, isDue)) {
        const FixTrack track({fixes_.begin(), fixes_.end()}, geographic_);
        for (const Waiting& reading : waiting_) {
            if (!isDue(reading)) continue;
            const auto place = track.at(reading.time_s);
            if (reading.channel) {
                if (const Point* position = std::get_if<Point>(&place))
                    other_events_.push_back(
                        {reading.time_s, *position, reading.value, reading.channel});
                continue;
            }
            if (reading.origin != origin_) continue;
            if (const auto* refusal = std::get_if<FixTrack::Refusal>(&place)) {
                skip(reasonOf(*refusal));
            } else if (std::isnan(reading.value)) {
                skip("invalid reading");
            } else {
                events_.push_back({reading.time_s, std::get<Point>(place), reading.value});
            }
        }
        std::erase_if(waiting_, isDue);
    }
    while (fixes_.size() > kFixesKept) fixes_.pop_front();
}

std::vector<SamplePlacer::Event> SamplePlacer::take(double now_s) {
    settle(now_s);
    return std::exchange(events_, {});
}

std::vector<SamplePlacer::Event> SamplePlacer::takeOthers() {
    return std::exchange(other_events_, {});
}

}  // namespace transect
