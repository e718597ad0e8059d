#include "core/protocol/ros_telemetry.h"

#include <tuple>

#include "core/base/text.h"
#include "core/protocol/close_echoes.h"

namespace transect::ros {

TopicDecoder::TopicDecoder(std::string topic, const std::vector<std::string>& paths)
    : topic_(std::move(topic)) {
    const auto find = [&](std::initializer_list<std::string_view> names) -> Place {
        const auto found = std::ranges::find_first_of(paths, names);
        return found == paths.end() ? Place() : found - paths.begin();
    };
    seconds_ = find({"header.stamp.sec", "header.stamp.secs"});
    nanoseconds_ = find({"header.stamp.nanosec", "header.stamp.nsecs"});
    status_ = find({"status.status"});
    range_ = find({"range"});
    least_range_ = find({"min_range"});
    most_range_ = find({"max_range"});
    if (find({"twist.twist.linear.y"})) velocity_ = find({"twist.twist.linear.x"});
    const std::string name = lowercase(topic_);
    const auto mentions = [&](std::string_view word) {
        return name.find(word) != std::string::npos;
    };
    if (status_ && find({"latitude"})) {
        x_ = find({"longitude"});
        y_ = find({"latitude"});
    } else if (!mentions("goal") && !mentions("setpoint")) {
        x_ = find({"pose.pose.position.x", "pose.position.x"});
        y_ = find({"pose.pose.position.y", "pose.position.y"});
        position_rank_ = velocity_ ? 1 : 2;
    }

    for (std::size_t i = 0; i < paths.size(); ++i) {
        if (!paths[i].starts_with("header.")) channels_.push_back({topic_ + "." + paths[i], "", i});
    }
    // A topic with one plain number goes by its own name too.
    const Place main = find(
        {"data", "range", "temperature", "fluid_pressure", "relative_humidity", "illuminance"});
    const std::string bare = name.substr(name.starts_with('/') ? 1 : 0);
    if (main && bare != "depth" && bare != "temperature") channels_.push_back({topic_, "", *main});
    if (main && (mentions("depth") || (range_ && most_range_)))
        channels_.push_back({"depth", "m", *main, mentions("depth") ? 0 : 1});
    if (main && (mentions("temp") || (paths[*main] == "temperature" && find({"variance"}))))
        channels_.push_back({"temperature", "°C", *main});
    if (const Place altitude = find({"altitude"}); altitude && status_)
        channels_.push_back({"altitude", "m", *altitude});
}

void TopicDecoder::take(std::span<const double> values, double logged_s, Telemetry& out) const {
    const double stamp_s =
        seconds_ && nanoseconds_ ? values[*seconds_] + 1e-9 * values[*nanoseconds_] : 0;
    const double time_s = stamp_s > 0 ? stamp_s : kNoValue;
    if (x_ && y_) {
        const Point position{values[*x_], values[*y_]};
        const bool geographic = position_rank_ == 0;
        out.fix(
            {time_s,
             position,
             geographic ? values[*status_] >= 0 && isPlausibleFix(position) : norm(position) < 1e9,
             {topic_, position_rank_},
             geographic,
             logged_s});
    }
    for (const Channel& channel : channels_) {
        const double value = values[channel.place];
        const bool is_range = channel.place == range_ && least_range_ && most_range_;
        const bool is_close = is_range && value < values[*least_range_];
        const bool out_of_range = is_close || (is_range && value > values[*most_range_]);
        if (is_close && value > 0)
            reportCloseEcho({time_s, channel.name, channel.unit, value, {topic_, channel.rank}},
                            out);
        out.reading({time_s,
                     channel.name,
                     channel.unit,
                     std::isfinite(value) && !out_of_range ? value : kNoValue,
                     {topic_, channel.rank},
                     false,
                     logged_s});
    }
    if (velocity_ && *velocity_ + 1 < values.size()) {
        out.reading({time_s,
                     "speed",
                     "m/s",
                     std::hypot(values[*velocity_], values[*velocity_ + 1]),
                     {topic_},
                     false,
                     logged_s});
    }
}

}  // namespace transect::ros
