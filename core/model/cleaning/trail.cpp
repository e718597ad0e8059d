#include "core/model/cleaning/trail.h"

namespace transect {

Trail::Trail(std::span<const RawSample> all, Sequence way, double step_m)
    : readings(std::move(way)) {
    // In usual intervals. After a longer one, it had been switched off.
    constexpr double kLeastSilence = 4;
    constexpr double kMostSilence = 100;
    // A file may mark a gap with the largest number there is, whose square is none.
    constexpr double kLargest = 1e50;
    std::vector<double> intervals;
    for (std::size_t k = 1; k < readings.size(); ++k) {
        const double interval_s = all[readings[k]].time_s - all[readings[k - 1]].time_s;
        if (interval_s > 0) intervals.push_back(interval_s);
    }
    const double usual_s = isTimed(all, readings) ? median(std::move(intervals)) : kNoValue;
    double steps = 0;
    double first_steps = 0;
    for (std::size_t k = 0; k < readings.size(); ++k) {
        const RawSample& reading = all[readings[k]];
        double step = 1;
        double turns = 1;
        if (k > 0) {
            // A boat that lies still drifts, and after a pause the water may have changed.
            const RawSample& before = all[readings[k - 1]];
            const double by_place = distance(before.position, reading.position) / step_m;
            turns = (reading.time_s - before.time_s) / usual_s;
            step = std::fmax(std::max(1.0, by_place), std::sqrt(turns));
        }
        steps += step;
        if (k == 0 || reading.raw() != all[readings[k - 1]].raw()) {
            pings.push_back({std::clamp(reading.value, -kLargest, kLargest), reading.raw() == 0});
            starts.push_back(k);
            along.push_back(0);
            unseen.push_back(step - 1);
            follows_silence.push_back(turns > kLeastSilence && turns < kMostSilence);
            first_steps = steps;
        }
        along.back() = (first_steps + steps) / 2;
    }
    starts.push_back(readings.size());
    leap_chances.resize(pings.size());
}

Sequence Trail::readingsOf(std::size_t first, std::size_t end) const {
    const std::span part = std::span(readings).subspan(starts[first], starts[end] - starts[first]);
    return {part.begin(), part.end()};
}

}  // namespace transect
