#include "core/link/mavlink/arrivals.h"

#include "core/protocol/sender_clock.h"

namespace transect::mavlink {

Arrivals::Order Arrivals::take(const Message& message, double now_s) {
    // The count of messages comes round in a second or two, so it says nothing after a silence.
    constexpr double kCountHoldsS = 0.5;
    Order order = Order::Newest;
    if (message.id() == Id::GlobalPositionInt && message["time_boot_ms"] > 0) {
        order = takePosition(message);
    } else if (now_s - newest_s_ < kCountHoldsS && isBehind(message)) {
        order = Order::Overtaken;
    }
    if (order == Order::Overtaken) return order;
    newest_s_ = now_s;
    newest_sequence_ = message.sequence;
    return order;
}

bool Arrivals::isBehind(const Message& message) const {
    constexpr int kHalfTheCount = 128;
    return static_cast<std::uint8_t>(message.sequence - newest_sequence_) >= kHalfTheCount;
}

Arrivals::Order Arrivals::takePosition(const Message& position) {
    constexpr std::size_t kStampsKept = 8;
    const double stamp_s = position["time_boot_ms"] / 1000;
    const double behind_s = stamps_s_.empty() ? 0 : stamps_s_.back() - stamp_s;
    const bool has_restarted = behind_s > kLongestOvertakingS;
    if (behind_s > 0 && !has_restarted) return Order::Overtaken;
    if (has_restarted) stamps_s_.clear();
    stamps_s_.push_back(stamp_s);
    if (stamps_s_.size() > kStampsKept) stamps_s_.pop_front();
    return has_restarted ? Order::FirstAfterRestart : Order::Newest;
}

std::optional<double> Arrivals::positionGapS() const {
    constexpr std::size_t kStampsNeeded = 4;
    if (stamps_s_.size() < kStampsNeeded) return {};
    double least_s = kInfinity;
    for (std::size_t i = 1; i < stamps_s_.size(); ++i)
        least_s = std::min(least_s, stamps_s_[i] - stamps_s_[i - 1]);
    return least_s;
}

double TwinWatch::mismatchM(const Report& earlier, const Report& later) {
    constexpr double kMetresInDegree = 111'200;
    const double elapsed_s = later.stamp_s - earlier.stamp_s;
    const double clock_gap_s = elapsed_s - (later.arrived_s - earlier.arrived_s);
    const bool has_stamps = earlier.stamp_s > 0 && later.stamp_s > 0;
    if (has_stamps && std::abs(clock_gap_s) > kLongestOvertakingS) return kInfinity;
    Point moved_m = kMetresInDegree * (later.lon_lat - earlier.lon_lat);
    moved_m.x *= std::cos(radians(later.lon_lat.y));
    return distance(moved_m, elapsed_s * lerp(earlier.velocity_mps, later.velocity_mps, 0.5));
}

void TwinWatch::take(const Message& position, double now_s) {
    // No two boats lie closer than this.
    constexpr double kJumpM = 1;
    // A noisy fix lands this much nearer to the track that it left once in a hundred times, and
    // so hardly ever does it five times in two dozen.
    constexpr double kNearerBy = 10;
    constexpr std::size_t kReportsKept = 24;
    constexpr int kReturnsOfTwins = 5;
    const Report report{Point{position["lon"], position["lat"]} / 1e7,
                        Point{position["vy"], position["vx"]} / 100,
                        position["time_boot_ms"] / 1000, now_s};
    const double jump_m = last_ ? mismatchM(*last_, report) : 0;
    const bool has_jumped = jump_m > kJumpM;
    returns_.push_back(has_jumped && left_ && kNearerBy * mismatchM(*left_, report) < jump_m);
    if (returns_.size() > kReportsKept) returns_.pop_front();
    if (has_jumped) left_ = last_;
    last_ = report;
    const auto returns = std::ranges::count(returns_, true);
    hears_two_ = hears_two_ ? returns > 0 : returns >= kReturnsOfTwins;
}

}  // namespace transect::mavlink
