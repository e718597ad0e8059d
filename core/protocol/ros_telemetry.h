#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/protocol/telemetry.h"

namespace transect::ros {

/// Turns the numbers of one topic's messages into fixes and readings. Each number is a channel,
/// "/topic.path", and the usual ones are also depth, temperature, altitude and speed.
class TopicDecoder {
public:
    TopicDecoder(std::string topic, const std::vector<std::string>& paths);

    /// `values` has one number for each path.
    void take(std::span<const double> values, double logged_s, Telemetry& out) const;

private:
    using Place = std::optional<std::size_t>;
    struct Channel {
        std::string name;
        std::string_view unit;
        std::size_t place = 0;
        int rank = 0;
    };

    std::string topic_;
    std::vector<Channel> channels_;
    Place seconds_;
    Place nanoseconds_;
    Place x_;
    Place y_;
    Place status_;
    /// 0 for a satellite fix, 1 for odometry and 2 for a pose.
    int position_rank_ = 0;
    Place range_;
    Place least_range_;
    Place most_range_;
    Place velocity_;
};

}  // namespace transect::ros
