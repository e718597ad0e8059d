#pragma once

#include <functional>

#include "core/model/tracks.h"
#include "tests/support.h"

namespace transect::testing {

/// A bed from 3 to 7 m deep.
inline double gentleBed(Point p) {
    return 5 + 2 * std::sin(p.x / 40) * std::cos(p.y / 55);
}

/// Lanes 200 m long and 10 m apart, driven to and fro with a reading every metre and second.
inline std::vector<RawSample> laneReadings(const std::function<double(Point)>& field = gentleBed,
                                           int lanes = 11, double noise_sd = 0.05) {
    constexpr int kLength = 200;
    Random random(1);
    std::vector<RawSample> readings;
    for (int lane = 0; lane < lanes; ++lane) {
        for (int step = 0; step < kLength; ++step) {
            const Point p{real(lane % 2 == 0 ? step : kLength - 1 - step), 10.0 * lane};
            readings.push_back(
                {p, field(p) + noise_sd * random.normal(), 1.7e9 + real(readings.size())});
        }
    }
    return readings;
}

inline std::string tableOf(const std::vector<RawSample>& readings,
                           const std::string& heading = "depth_m") {
    std::string text = "time,x,y," + heading + "\n";
    for (const RawSample& reading : readings)
        text += fmt::format("{:.0f},{},{},{:.4f}\n", reading.time_s, reading.position.x,
                            reading.position.y, reading.value);
    return text;
}

}  // namespace transect::testing
