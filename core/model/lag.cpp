#include "core/model/lag.h"

namespace transect {
namespace {

constexpr std::size_t kLeastCrossings = 60;
/// Slow probes take this long to answer. With sparse readings the search goes further.
constexpr double kLongestLagS = 30;
constexpr double kLongestLagReadings = 15;
constexpr int kTriesEachWay = 15;

/// The readings as a function of time.
class Record {
public:
    explicit Record(std::span<const RawSample> readings)
        : readings_(readings), sensor_of_(readings.size()) {
        sensors_ = bySensor(readings, everyOneOf(readings));
        std::vector<double> intervals;
        for (std::size_t sensor = 0; sensor < sensors_.size(); ++sensor) {
            const Sequence& order = sensors_[sensor];
            for (std::size_t k = 0; k < order.size(); ++k) {
                sensor_of_[order[k]] = sensor;
                const double interval_s =
                    k > 0 ? readings[order[k]].time_s - readings[order[k - 1]].time_s : 0;
                if (interval_s > 0) intervals.push_back(interval_s);
            }
        }
        interval_s_ = median(intervals);
    }

    /// 0 if time does not move on.
    double intervalS() const { return interval_s_; }

    /// What the sensor read some time after a reading.
    double valueAfter(std::size_t reading, double delay_s) const {
        if (delay_s == 0) return readings_[reading].value;
        const Sequence& order = sensors_[sensor_of_[reading]];
        const double time_s = readings_[reading].time_s + delay_s;
        const auto next = std::ranges::lower_bound(
            order, time_s, {}, [&](std::size_t i) { return readings_[i].time_s; });
        if (next == order.begin()) return readings_[*next].value;
        const RawSample& before = readings_[*std::prev(next)];
        if (next == order.end()) return before.value;
        const RawSample& after = readings_[*next];
        const double share = (time_s - before.time_s) / (after.time_s - before.time_s);
        // The nearer reading and no blend, which would lessen the noise and so favour half steps.
        return share < 0.5 ? before.value : after.value;
    }

private:
    std::span<const RawSample> readings_;
    std::vector<Sequence> sensors_;
    std::vector<std::size_t> sensor_of_;
    double interval_s_ = 0;
};

/// How much each crossing disagrees, had the readings come so late.
std::vector<double> missesOf(const Record& record, const std::vector<Crossing>& crossings,
                             double lag_s) {
    std::vector<double> misses;
    for (const Crossing& crossing : crossings) {
        const double difference =
            crossing.difference([&](std::size_t i) { return record.valueAfter(i, lag_s); });
        misses.push_back(crossing.trust * std::abs(difference));
    }
    return misses;
}

/// Whether the gain is large, and is seen in all parts of the survey alike.
bool isClearGain(const std::vector<double>& before, const std::vector<double>& after) {
    constexpr std::size_t kParts = 10;
    constexpr double kLeastShare = 0.1;
    constexpr double kLeastErrors = 3.5;
    std::vector<double> gains(kParts);
    for (std::size_t i = 0; i < before.size(); ++i)
        gains[i * kParts / before.size()] += before[i] - after[i];
    const Spread gain = spreadOf(gains);
    return spreadOf(after).mean < (1 - kLeastShare) * spreadOf(before).mean &&
           gain.mean > kLeastErrors * gain.deviation() / std::sqrt(real(kParts - 1));
}

}  // namespace

std::optional<double> estimateLag(std::span<const RawSample> readings,
                                  const std::vector<Crossing>& crossings) {
    const bool is_timed = std::ranges::all_of(
        readings, [](const RawSample& reading) { return std::isfinite(reading.time_s); });
    if (!is_timed || crossings.size() < kLeastCrossings) return std::nullopt;
    const Record record(readings);
    if (!(record.intervalS() > 0)) return std::nullopt;
    const auto costOf = [&](double lag_s) {
        return spreadOf(missesOf(record, crossings, lag_s)).mean;
    };

    // In whole readings, since the values between them are not known.
    const double longest = std::max(kLongestLagS / record.intervalS(), kLongestLagReadings);
    double best = 0;
    double least_cost = costOf(0);
    const auto tryAround = [&](double middle, double stride, int tries) {
        for (int k = -tries; k <= tries; ++k) {
            const double cost = costOf((middle + k * stride) * record.intervalS());
            if (cost >= least_cost) continue;
            least_cost = cost;
            best = middle + k * stride;
        }
    };
    double stride = std::ceil(longest / kTriesEachWay);
    tryAround(0, stride, kTriesEachWay);
    while (stride > 1) {
        stride = std::ceil(stride / 2);
        tryAround(best, stride, 1);
    }
    const double lag_s = best * record.intervalS();
    if (!isClearGain(missesOf(record, crossings, 0), missesOf(record, crossings, lag_s)))
        return std::nullopt;

    // The least of a parabola through the best and its neighbours lies between two readings.
    const double earlier = square(costOf(lag_s - record.intervalS()));
    const double later = square(costOf(lag_s + record.intervalS()));
    const double bend = earlier - 2 * square(least_cost) + later;
    const double part = bend > 0 ? std::clamp((earlier - later) / (2 * bend), -0.5, 0.5) : 0;
    return lag_s + part * record.intervalS();
}

}  // namespace transect
