#include "core/protocol/mavlink_telemetry.h"

#include <fmt/core.h>

#include "core/protocol/close_echoes.h"

namespace transect::mavlink {
namespace {

constexpr int kUsualAutopilot = 1;
constexpr int kDownwards = 25;
constexpr int kUnknownQuality = 0;
constexpr int kInvalidQuality = 1;

// Of several sources of one channel, the lowest rank is used. A sounder's own driver sends each
// ping once with its quality, and the autopilot only passes the number on.
constexpr int kDriverRank = -1;
constexpr int kUsualRank = 0;
constexpr int kDistanceRank = 1;
constexpr int kNamedRank = 2;

std::string originOf(const Message& message) {
    std::string origin(message.layout().name);
    if (message.id() != Id::WaterDepth && message.id() != Id::DistanceSensor) return origin;
    origin += fmt::format(" {}", message.integer("id"));
    if (message.component > kUsualAutopilot)
        origin += fmt::format(" of component {}", message.component);
    return origin;
}

void reportCloseEchoOf(const Message& message, double depth_m, int rank, Telemetry& out) {
    const std::string origin = originOf(message);
    reportCloseEcho({kNoValue, "depth", "m", depth_m, {origin, rank}}, out);
}

}  // namespace

double VehicleDecoder::timeOf(const Message& message, double logged_s) {
    constexpr double kLongestDelayS = 20;
    const double boot_s = message["time_boot_ms"] / 1000;
    const bool is_position = message.id() == Id::GlobalPositionInt;
    // A sender with no clock is placed by when it was heard.
    if (boot_s == 0) return kNoValue;
    if (!is_position && message.component != autopilot_)
        return clocks_[message.component].timeOf(boot_s, logged_s + ahead_s_);
    if (!is_position && !(std::abs(boot_s + offset_s_ - logged_s) < kLongestDelayS))
        return kNoValue;
    if (!(boot_s + offset_s_ - logged_s > -kLongestDelayS)) offset_s_ = logged_s - boot_s;
    return boot_s + offset_s_;
}

void VehicleDecoder::take(const Message& message, double logged_s, Telemetry& out) {
    const auto timed = [&] { return Timed{message, timeOf(message, logged_s), logged_s}; };
    switch (message.id()) {
        case Id::GpsRawInt: fix_type_ = message.integer("fix_type"); break;
        case Id::GlobalPositionInt: takePosition(timed(), out); break;
        case Id::WaterDepth: takeWaterDepth(timed(), out); break;
        case Id::DistanceSensor: takeDistance(timed(), out); break;
        case Id::NamedValueFloat:
            report(timed(), message.text("name"), "", message["value"], kNamedRank, out);
            break;
        default: break;
    }
}

void VehicleDecoder::report(const Timed& sent, std::string_view channel, std::string_view unit,
                            double value, int rank, Telemetry& out) {
    const std::string origin = originOf(sent.message);
    out.reading({.time_s = sent.time_s,
                 .channel = channel,
                 .unit = unit,
                 .value = std::isfinite(value) ? value : kNoValue,
                 .origin = {origin, rank},
                 .logged_s = sent.logged_s});
}

void VehicleDecoder::takePosition(const Timed& position, Telemetry& out) {
    const Message& message = position.message;
    autopilot_ = message.component;
    if (std::isfinite(position.time_s)) ahead_s_ = position.time_s - position.logged_s;
    // This keeps coming, freshly stamped, when the position is stale or unknown.
    const Point lon_lat{message["lon"] / 1e7, message["lat"] / 1e7};
    out.fix({.time_s = position.time_s,
             .position = lon_lat,
             .valid = isPlausibleFix(lon_lat) && fix_type_.value_or(3) >= 3,
             .origin = {"GLOBAL_POSITION_INT"},
             .logged_s = position.logged_s});
    report(position, "altitude", "m", message["alt"] / 1000, kUsualRank, out);
    report(position, "relative_altitude", "m", message["relative_alt"] / 1000, kUsualRank, out);
    report(position, "speed", "m/s", std::hypot(message["vx"], message["vy"]) / 100, kUsualRank,
           out);
}

std::vector<VehicleDecoder::Timed> VehicleDecoder::pingsOf(const Timed& sent, double value) {
    const double stamp_s = sent.message["time_boot_ms"] / 1000;
    const double sent_s = stamp_s > 0 ? stamp_s : sent.logged_s;
    std::vector<Timed> pings;
    for (const double ping_s : pings_[originOf(sent.message)].take(sent_s, value)) {
        const double age_s = sent_s - ping_s;
        pings.push_back({sent.message, sent.time_s - age_s, sent.logged_s - age_s});
    }
    return pings;
}

void VehicleDecoder::takeWaterDepth(const Timed& depth, Telemetry& out) {
    // DISTANCE_SENSOR, which alone has the quality, comes at least once a second.
    constexpr double kQualityLastsS = 1.5;
    const Message& message = depth.message;
    const double metres = message["distance"];
    const auto marked = invalid_s_.find(message.integer("id"));
    const bool is_marked =
        marked != invalid_s_.end() && depth.logged_s - marked->second < kQualityLastsS;
    const bool is_good = message["healthy"] != 0 && metres > 0 && !is_marked;
    // This message does not give the sounder's range, but none begins further off than this.
    constexpr double kFurthestLeastRangeM = 2;
    const bool is_close = message["healthy"] == 0 && metres > 0 && metres < kFurthestLeastRangeM;
    for (const Timed& ping : pingsOf(depth, metres)) {
        if (is_close) reportCloseEchoOf(message, metres, kUsualRank, out);
        report(ping, "depth", "m", is_good ? metres : kNoValue, kUsualRank, out);
        // 0 stands for none.
        if (message["temperature"] != 0)
            report(ping, "temperature", "°C", message["temperature"], kUsualRank, out);
    }
}

void VehicleDecoder::takeDistance(const Timed& range, Telemetry& out) {
    const Message& message = range.message;
    if (message["orientation"] != kDownwards) return;
    const double cm = message["current_distance"];
    const int quality = message.integer("signal_quality");
    const bool is_driver = message.component != autopilot_.value_or(kUsualAutopilot);
    if (!is_driver)
        invalid_s_[message.integer("id")] =
            quality == kInvalidQuality ? range.logged_s : -kInfinity;
    const bool is_good = cm > 0 && cm >= message["min_distance"] && cm <= message["max_distance"] &&
                         quality != kInvalidQuality;
    const int rank = is_driver && quality != kUnknownQuality ? kDriverRank : kDistanceRank;
    const bool is_close = cm > 0 && cm < message["min_distance"];
    for (const Timed& ping : is_driver ? std::vector{range} : pingsOf(range, cm)) {
        if (is_close) reportCloseEchoOf(message, cm / 100, rank, out);
        report(ping, "depth", "m", is_good ? cm / 100 : kNoValue, rank, out);
        if (quality != kUnknownQuality) report(ping, "signal_quality", "%", quality, rank, out);
    }
}

}  // namespace transect::mavlink
