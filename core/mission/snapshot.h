#pragma once

#include "core/base/append_log.h"
#include "core/mission/fleet.h"
#include "core/mission/overlay.h"
#include "core/mission/stop_reason.h"

namespace transect {

/// The figures at one map update. Errors are NaN where the true field is not known.
struct Metrics {
    double time_s = 0;
    /// Of the best map at the time: the algorithm's own, and at the end the scoring model's.
    double rmse = kNoValue;
    double own_rmse = kNoValue;
    double mean_variance = kNoValue;
    double max_variance = kNoValue;
    /// Of the whole team.
    double distance_m = 0;
    double samples = 0;
    /// Spent in the algorithm.
    double compute_s = 0;
    std::vector<Readout> readouts;
};

struct MetricColumn {
    const char* key;
    double Metrics::*value;
};

inline constexpr std::array<MetricColumn, 8> kMetricColumns{{
    {"time_s", &Metrics::time_s},
    {"rmse", &Metrics::rmse},
    {"own_rmse", &Metrics::own_rmse},
    {"mean_variance", &Metrics::mean_variance},
    {"max_variance", &Metrics::max_variance},
    {"distance_m", &Metrics::distance_m},
    {"samples", &Metrics::samples},
    {"compute_s", &Metrics::compute_s},
}};

/// The algorithm's map and inner state at one update. The rasters are empty before any sample.
struct MapState {
    double time_s = 0;
    Raster mean;
    Raster variance;
    Overlay overlay;
};

struct RobotLog {
    LogView<Pose> track;
    /// The route it was last given; null before the first.
    std::shared_ptr<const Route> route;

    std::span<const Waypoint> routeAhead() const {
        if (!route || track.empty()) return {};
        return std::span(*route).last(
            std::min<std::size_t>(route->size(), track.back().waypoints_left));
    }
};

/// A mission at one moment. It never changes, and is cheap to copy.
struct Snapshot {
    double time_s = 0;
    std::vector<RobotLog> robots;
    /// At the positions believed when they were taken.
    LogView<Sample> samples;
    LogView<Correction> corrections;
    LogView<Metrics> metrics;
    std::shared_ptr<const MapState> map;
    FieldPtr truth;
    FieldPtr density;
    /// Nothing while it runs.
    std::optional<StopReason> stop_reason;
    LogView<ChannelReading> readings;
    LogView<RollCall> roll;
    LogView<Failure> failures;

    bool hasFailed(int robot) const {
        bool has_failed = false;
        for (const Failure& failure : failures) {
            if (failure.robot == robot) has_failed = !failure.is_over;
        }
        return has_failed;
    }
    /// The one that holds for a robot at a time. Null for a simulated robot.
    const RollCall* rollCallOf(int robot, double at_s) const {
        const RollCall* latest = nullptr;
        for (const RollCall& call : roll) {
            if (call.robot == robot && (!latest || call.time_s <= at_s)) latest = &call;
        }
        return latest;
    }
    /// NaN if it is not known.
    double utcOf(int robot, double at_s) const {
        const RollCall* call = rollCallOf(robot, at_s);
        return call ? call->utc_s + (at_s - call->time_s) : kNoValue;
    }
    /// Its number, if it has no name.
    std::string nameOf(int robot) const {
        const RollCall* call = rollCallOf(robot, time_s);
        return call && !call->name.empty() ? call->name : std::to_string(robot);
    }

    std::vector<Sample> correctedSamples() const {
        std::vector<Sample> list(samples.begin(), samples.end());
        for (const Correction& correction : corrections)
            list.at(correction.sample).position = correction.position;
        return list;
    }
};

}  // namespace transect
