#include "core/protocol/ping_filter.h"

#include <vector>

namespace transect {
namespace {

constexpr std::size_t kGapsKept = 24;
/// Sounders ping at least every other second. A longer wait for a change is a flat bed.
constexpr double kLongestPeriodS = 2.2;
/// Messages closer than this come faster than survey sounders ping, so they are likely repeats.
constexpr double kRepeatGapS = 0.045;
/// Taken for such a stream until it has shown its period. It is the slowest common sounder's.
constexpr double kAssumedPeriodS = 1;
/// Times within this factor of each other are one period, seen through jitter.
constexpr double kJitter = 1.5;

void remember(std::deque<double>& gaps_s, double gap_s) {
    gaps_s.push_back(gap_s);
    if (gaps_s.size() > kGapsKept) gaps_s.pop_front();
}

double quantileOf(const std::deque<double>& values, double share) {
    std::vector<double> sorted(values.begin(), values.end());
    std::ranges::sort(sorted);
    return sorted[floorToInt(share * real(sorted.size() - 1))];
}

/// The gaps of one period. Longer ones span pings with equal values.
Spread shortestGaps(const std::deque<double>& gaps_s) {
    const double short_s = quantileOf(gaps_s, 0.2);
    std::vector<double> alike;
    for (const double gap_s : gaps_s) {
        if (gap_s >= short_s / kJitter && gap_s <= short_s * kJitter) alike.push_back(gap_s);
    }
    return spreadOf(alike);
}

}  // namespace

double PingFilter::pingPeriodS() const {
    const double message_gap_s = quantileOf(message_gaps_s_, 0.5);
    const bool is_fast = message_gap_s < kRepeatGapS;
    // A slow stream is taken to repeat itself only if its values change like clockwork.
    const std::size_t gaps_needed = is_fast ? 2 : 5;
    constexpr double kRegularShare = 0.8;
    if (change_gaps_s_.size() < gaps_needed) return is_fast ? kAssumedPeriodS : 0;
    const Spread period = shortestGaps(change_gaps_s_);
    const bool is_regular = real(period.count) >= kRegularShare * real(change_gaps_s_.size());
    const bool repeats = (is_fast || is_regular) && period.mean > kJitter * message_gap_s;
    return repeats ? period.mean : 0;
}

std::optional<double> PingFilter::take(double time_s, double value) {
    const double gap_s = time_s - message_s_;
    message_s_ = time_s;
    const bool follows_on = gap_s >= 0 && gap_s <= kLongestPeriodS;
    const bool is_same = value == value_ || (std::isnan(value) && std::isnan(value_));
    value_ = value;
    if (follows_on) remember(message_gaps_s_, gap_s);
    if (!follows_on || !is_same) {
        const double lasted_s = time_s - change_s_;
        if (follows_on && lasted_s <= kLongestPeriodS) remember(change_gaps_s_, lasted_s);
        // The first value began before it was seen, so its length says nothing.
        change_s_ = follows_on ? time_s : kNoValue;
        ping_s_ = time_s;
        return ping_s_;
    }
    const double period_s = pingPeriodS();
    // Waiting half a period longer shows that no new value was about to come.
    if (time_s - ping_s_ < kJitter * period_s) return {};
    const bool has_fallen_behind = time_s - ping_s_ > 2 * kJitter * period_s;
    ping_s_ = has_fallen_behind ? time_s - period_s / 2 : ping_s_ + period_s;
    if (period_s == 0) ping_s_ = time_s;
    return ping_s_;
}

}  // namespace transect
