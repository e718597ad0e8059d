#include "core/link/watches.h"

#include <fmt/core.h>

namespace transect {
namespace {

/// A lithium cell is full at 4.2 V, and has about a fifth left at 3.3 V.
constexpr double kFullCellV = 4.25;
constexpr double kLowCellV = 3.3;
/// The voltage sags for a moment whenever the motors pull hard.
constexpr double kSagS = 5;

constexpr std::size_t kDepthsKept = 3;
constexpr double kDepthLastsS = 5;
/// The trend is that of this time, or of the last few pings if those took longer.
constexpr double kTrendSpanS = 2.5;
/// A BlueBoat's propellers reach some 0.35 m down, and small sounders see no less than 0.5 m.
constexpr double kLeastDepthM = 0.6;

constexpr double kMotionSpanS = 2;

}  // namespace

double giveUpS(const LinkAddress& address) {
    // An operator who is watching starts a robot again well within this.
    constexpr double kUsualS = 120;
    return address.number("give_up_s", 0, 1e9, kUsualS);
}

BatteryWatch::BatteryWatch(const LinkAddress& address)
    : least_percent_(address.number("min_battery", 0, 100, 20)),
      least_voltage_(address.number("min_voltage", 0, 1000, kNoValue)) {}

void BatteryWatch::update(std::optional<double> percent, const VehicleState& vehicle,
                          double now_s) {
    percent_ = percent;
    voltage_ = vehicle.voltage;
    own_low_voltage_ = vehicle.low_voltage;
    now_s_ = now_s;
    if (!voltage_) return;
    highest_voltage_ = std::max(highest_voltage_, *voltage_);
    if (*voltage_ >= lowVoltage().value_or(0)) sound_s_ = now_s;
}

int BatteryWatch::cells() const {
    return ceilToInt(highest_voltage_ / kFullCellV);
}

std::optional<double> BatteryWatch::lowVoltage() const {
    if (!std::isnan(least_voltage_)) return least_voltage_;
    if (own_low_voltage_) return own_low_voltage_;
    if (percent_) return {};
    return cells() * kLowCellV;
}

bool BatteryWatch::isLow() const {
    return percent_.value_or(100) < least_percent_ || (voltage_ && now_s_ - sound_s_ > kSagS);
}

Check BatteryWatch::check() const {
    if (!percent_ && !voltage_)
        return {"battery", Check::Result::Failed, "it reports none, so no alarm can be raised"};
    std::string finding = percent_ ? fmt::format("{:.0f} %", *percent_) : "";
    if (voltage_) finding += fmt::format("{}{:.1f} V", percent_ ? " and " : "", *voltage_);
    if (voltage_ && lowVoltage())
        finding += fmt::format(", with the alarm at {:.1f} V", *lowVoltage());
    if (isLow()) return {"battery", Check::Result::Forbids, "low battery: " + finding};
    const bool is_guessed = !percent_ && !own_low_voltage_ && std::isnan(least_voltage_);
    if (!is_guessed) return {"battery", Check::Result::Passed, finding};
    finding += fmt::format(" for {} lithium cells", cells());
    constexpr double kFlatFourCellsV = 12;
    if (cells() == 3 && highest_voltage_ >= kFlatFourCellsV)
        return {"battery", Check::Result::Failed,
                finding + "; if it has four cells, it is nearly flat, so set min_voltage"};
    return {"battery", Check::Result::Passed, finding};
}

DepthWatch::DepthWatch(const LinkAddress& address)
    : least_depth_m_(address.number("min_depth_m", 0, 1e4, kLeastDepthM)) {}

void DepthWatch::add(const Reading& reading, double now_s) {
    if (!sameChannel(reading.channel, "depth") || !(reading.value > 0)) return;
    if (origin_.empty() || reading.origin.rank < origin_rank_ || now_s - heard_s_ > kDepthLastsS) {
        origin_ = reading.origin.name;
        origin_rank_ = reading.origin.rank;
    }
    if (reading.origin.name != origin_) return;
    heard_s_ = now_s;
    pings_.push_back({reading.value, now_s});
    while (pings_.size() > kDepthsKept && now_s - pings_.front().time_s > kTrendSpanS)
        pings_.pop_front();
    const double least_m = std::ranges::min(pings_, {}, &Ping::depth_m).depth_m;
    if (least_m > 1.5 * least_depth_m_) accepted_m_ = kInfinity;
}

std::optional<double> DepthWatch::depthM(double now_s) const {
    if (pings_.size() < kDepthsKept || now_s - heard_s_ > kDepthLastsS) return {};
    return std::ranges::max_element(pings_.end() - kDepthsKept, pings_.end(), {}, &Ping::depth_m)
        ->depth_m;
}

void DepthWatch::acceptPresentDepth(double now_s) {
    const double depth_m = depthM(now_s).value_or(kInfinity);
    accepted_m_ = depth_m < least_depth_m_ ? depth_m : kInfinity;
}

DepthWatch::Ping DepthWatch::middleOfThird(std::size_t third) const {
    const std::size_t first = third * pings_.size() / 3;
    const std::size_t end = (third + 1) * pings_.size() / 3;
    std::vector<double> depths_m;
    for (std::size_t i = first; i < end; ++i) depths_m.push_back(pings_[i].depth_m);
    std::ranges::sort(depths_m);
    return {depths_m[depths_m.size() / 2], pings_[(first + end) / 2].time_s};
}

bool DepthWatch::isShoalingFast(double now_s) const {
    // For the order to get through, and the boat to brake.
    constexpr double kStoppingS = 2.5;
    // In deeper water than so many times the limit, a steep bank may well level off in time.
    constexpr double kNearLimits = 3;
    // Waves and noise can feign a slower fall, which the depth itself shows soon enough.
    constexpr double kLeastFallMps = 0.08;
    // Pings that a radio delivers together must not look like a cliff.
    constexpr double kLeastGapS = 0.5;
    if (!depthM(now_s) || std::isfinite(accepted_m_)) return false;
    const auto fallMps = [&](Ping from, Ping to) {
        return (from.depth_m - to.depth_m) / std::max(kLeastGapS, to.time_s - from.time_s);
    };
    const Ping middle = middleOfThird(1);
    const Ping last = middleOfThird(2);
    // The lesser of two falls, so that one false echo makes no trend.
    const double fall_mps = std::min(fallMps(middleOfThird(0), middle), fallMps(middle, last));
    if (fall_mps < kLeastFallMps || last.depth_m > kNearLimits * least_depth_m_) return false;
    // The trend also bridges the silence of a sounder that gives nothing under its least range.
    return middle.depth_m - fall_mps * (now_s + kStoppingS - middle.time_s) < least_depth_m_;
}

bool DepthWatch::isShallow(double now_s) const {
    return isUnderLimit(now_s) || isShoalingFast(now_s);
}

std::optional<std::string> DepthWatch::trendText(double now_s) const {
    if (isUnderLimit(now_s) || !isShoalingFast(now_s)) return {};
    return fmt::format("shallow water ahead, for the depth is falling fast towards {} m",
                       least_depth_m_);
}

bool DepthWatch::isUnderLimit(double now_s) const {
    // Waves and noise take a tenth or so off the depth of a boat that has not moved.
    constexpr double kShallowerShare = 0.8;
    const double limit_m = std::min(least_depth_m_, kShallowerShare * accepted_m_);
    return depthM(now_s).value_or(kInfinity) < limit_m;
}

std::optional<Check> DepthWatch::check(double now_s) const {
    const std::optional<double> depth_m = depthM(now_s);
    if (!depth_m) return {};
    return Check{
        "depth", *depth_m < least_depth_m_ ? Check::Result::Failed : Check::Result::Passed,
        fmt::format("{:.2f} m under it, with the alarm at {} m", *depth_m, least_depth_m_)};
}

void MotionWatch::add(Point position, double now_s) {
    seen_.push_back({position, now_s});
    while (seen_.size() > 2 && now_s - seen_[1].time_s >= kMotionSpanS) seen_.pop_front();
}

std::optional<Point> MotionWatch::velocityMps(double now_s) const {
    if (seen_.empty() || now_s - seen_.back().time_s > kMotionSpanS) return {};
    const double span_s = seen_.back().time_s - seen_.front().time_s;
    if (span_s < kMotionSpanS / 2) return {};
    return (seen_.back().position - seen_.front().position) / span_s;
}

}  // namespace transect
