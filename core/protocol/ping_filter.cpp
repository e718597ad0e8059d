#include "core/protocol/ping_filter.h"

#include <utility>

#include "core/protocol/sender_clock.h"

namespace transect {
namespace {

constexpr std::size_t kGapsKept = 24;
/// Over a second of the fastest stream, so that most of them are past being overtaken.
constexpr std::size_t kMessagesKept = 64;
/// Sounders ping at least every other second. A longer wait for a change is a flat bed.
constexpr double kLongestPeriodS = 2.2;
/// Messages closer than this come faster than survey sounders ping, so they are likely repeats.
constexpr double kRepeatGapS = 0.045;
/// Taken for such a stream until it has shown its period. It is the slowest common sounder's.
constexpr double kAssumedPeriodS = 1;
/// Times within this factor of each other are one period, seen through jitter.
constexpr double kJitter = 1.5;

bool isSameValue(double a, double b) {
    return a == b || (std::isnan(a) && std::isnan(b));
}

double quantileOf(std::vector<double> values, double share) {
    const auto place = values.begin() + floorToInt(share * real(values.size() - 1));
    std::ranges::nth_element(values, place);
    return *place;
}

/// The mean of the gaps of one period. Longer ones span pings with equal values.
double shortestGapS(const std::deque<double>& gaps_s) {
    const double short_s = quantileOf({gaps_s.begin(), gaps_s.end()}, 0.2);
    std::vector<double> alike;
    for (const double gap_s : gaps_s) {
        if (gap_s >= short_s / kJitter && gap_s <= short_s * kJitter) alike.push_back(gap_s);
    }
    return spreadOf(alike).mean;
}

/// Whether nearly all the gaps are one period, or a whole number of them.
bool isClockwork(const std::deque<double>& gaps_s, double period_s) {
    constexpr double kRegularShare = 0.8;
    constexpr double kSlackPeriods = 0.25;
    const auto isOnTheBeat = [&](double gap_s) {
        const double periods = gap_s / period_s;
        if (periods <= kJitter) return periods >= 1 / kJitter;
        return std::abs(periods - std::round(periods)) <= kSlackPeriods;
    };
    return real(std::ranges::count_if(gaps_s, isOnTheBeat)) >= kRegularShare * real(gaps_s.size());
}

}  // namespace

double PingFilter::messageGapS() const {
    std::vector<double> gaps_s;
    for (std::size_t i = 1; i < recent_.size(); ++i)
        gaps_s.push_back(recent_[i].time_s - recent_[i - 1].time_s);
    // A lost message leaves a longer gap, so the short ones are the sender's own.
    return gaps_s.empty() ? kInfinity : quantileOf(std::move(gaps_s), 0.3);
}

std::optional<double> PingFilter::pingPeriodS() const {
    const double message_gap_s = messageGapS();
    const bool is_fast = message_gap_s < kRepeatGapS;
    if (is_fast && change_gaps_s_.size() < 2) return kAssumedPeriodS;
    if (change_gaps_s_.empty()) {
        const bool may_repeat = kJitter * message_gap_s < kAssumedPeriodS && !has_seen_flat_bed_;
        return may_repeat ? std::nullopt : std::optional(0.0);
    }
    const double period_s = shortestGapS(change_gaps_s_);
    if (period_s <= kJitter * message_gap_s) return 0;
    // A slow stream is taken to repeat itself only if its values change like clockwork, which a
    // few gaps are too few to deny.
    constexpr std::size_t kGapsToJudge = 10;
    const bool is_judged = !is_fast && change_gaps_s_.size() >= kGapsToJudge;
    return is_judged && !isClockwork(change_gaps_s_, period_s) ? 0 : period_s;
}

std::vector<double> PingFilter::take(double time_s, double value) {
    const double gap_s = recent_.empty() ? kNoValue : time_s - recent_.back().time_s;
    if (gap_s < 0 && gap_s > -kLongestOvertakingS)
        return takeLate({time_s, value}) ? std::vector{time_s} : std::vector<double>();
    const bool follows_on = gap_s >= 0 && gap_s <= kLongestPeriodS;
    const bool is_same = follows_on && isSameValue(value, recent_.back().value);
    if (!(gap_s >= 0)) recent_.clear();
    recent_.push_back({time_s, value});
    while (recent_.size() > kMessagesKept) recent_.pop_front();
    if (is_same) return takeEqual(time_s);

    const double lasted_s = time_s - change_s_;
    if (follows_on && lasted_s <= kLongestPeriodS) change_gaps_s_.push_back(lasted_s);
    if (change_gaps_s_.size() > kGapsKept) change_gaps_s_.pop_front();
    // The first value began before it was seen, so its length says nothing.
    change_s_ = follows_on ? time_s : kNoValue;
    undecided_s_.clear();
    ping_s_ = time_s;
    return {time_s};
}

std::vector<double> PingFilter::takeEqual(double time_s) {
    if (time_s - ping_s_ > kLongestPeriodS) has_seen_flat_bed_ = true;
    const std::optional<double> period_s = pingPeriodS();
    if (period_s.value_or(0) == 0) {
        undecided_s_.push_back(time_s);
        if (!period_s) return {};
        ping_s_ = time_s;
        return std::exchange(undecided_s_, {});
    }
    undecided_s_.clear();
    // Waiting half a period longer shows that no new value was about to come.
    if (time_s - ping_s_ < kJitter * *period_s) return {};
    const bool has_fallen_behind = time_s - ping_s_ > 2 * kJitter * *period_s;
    ping_s_ = has_fallen_behind ? time_s - *period_s / 2 : ping_s_ + *period_s;
    return {ping_s_};
}

bool PingFilter::takeLate(Sent late) {
    const auto after = std::ranges::upper_bound(recent_, late.time_s, {}, &Sent::time_s);
    const bool is_oldest = after == recent_.begin();
    if (!is_oldest && std::prev(after)->time_s == late.time_s) return false;
    const bool begins_last_value =
        isSameValue(late.value, after->value) && after->time_s == change_s_;
    const bool is_new = !isSameValue(late.value, after->value) && !is_oldest &&
                        !isSameValue(late.value, std::prev(after)->value);
    if (begins_last_value) change_s_ = late.time_s;
    recent_.insert(after, late);
    return is_new || pingPeriodS() == 0.0;
}

}  // namespace transect
