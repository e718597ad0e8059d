#include "core/protocol/mavlink_telemetry.h"

#include <fmt/core.h>

namespace transect::mavlink {

double VehicleDecoder::timeOf(const Message& message, double logged_s) {
    constexpr double kLongestDelayS = 20;
    const double boot_s = message["time_boot_ms"] / 1000;
    // Another component, or a sender with no clock, is placed by when it was heard.
    if (boot_s == 0 || (message.id() != Id::GlobalPositionInt &&
                        !(std::abs(boot_s + offset_s_ - logged_s) < kLongestDelayS)))
        return kNoValue;
    if (!(boot_s + offset_s_ - logged_s > -kLongestDelayS)) offset_s_ = logged_s - boot_s;
    return boot_s + offset_s_;
}

void VehicleDecoder::take(const Message& message, double logged_s, Telemetry& out) {
    constexpr int kDownwards = 25;
    const auto report = [&](std::string_view channel, std::string_view unit, double value,
                            int rank = 0) {
        const bool has_instances =
            message.id() == Id::WaterDepth || message.id() == Id::DistanceSensor;
        const std::string origin =
            has_instances ? fmt::format("{} {}", message.layout().name, message.integer("id"))
                          : std::string(message.layout().name);
        out.reading({timeOf(message, logged_s),
                     channel,
                     unit,
                     std::isfinite(value) ? value : kNoValue,
                     {origin, rank},
                     false,
                     logged_s});
    };
    switch (message.id()) {
        case Id::GpsRawInt: fix_type_ = message.integer("fix_type"); break;
        case Id::GlobalPositionInt: {
            // This keeps coming, freshly stamped, when the position is stale or unknown.
            const Point position{message["lon"] / 1e7, message["lat"] / 1e7};
            out.fix({timeOf(message, logged_s),
                     position,
                     isPlausibleFix(position) && fix_type_.value_or(3) >= 3,
                     {"GLOBAL_POSITION_INT"},
                     true,
                     logged_s});
            report("altitude", "m", message["alt"] / 1000);
            report("relative_altitude", "m", message["relative_alt"] / 1000);
            report("speed", "m/s", std::hypot(message["vx"], message["vy"]) / 100);
            break;
        }
        case Id::WaterDepth:
            report("depth", "m",
                   message["healthy"] != 0 && message["distance"] > 0 ? message["distance"]
                                                                      : kNoValue);
            if (message["temperature"] != 0)
                report("temperature", "°C", message["temperature"]);  // 0 stands for none.
            break;
        case Id::DistanceSensor: {
            const double cm = message["current_distance"];
            const bool good = cm > 0 && cm >= message["min_distance"] &&
                              cm <= message["max_distance"] && message["signal_quality"] != 1;
            if (message["orientation"] == kDownwards)
                report("depth", "m", good ? cm / 100 : kNoValue, 1);
            break;
        }
        case Id::NamedValueFloat: report(message.text("name"), "", message["value"], 2); break;
        default: break;
    }
}

}  // namespace transect::mavlink
