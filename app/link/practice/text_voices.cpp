#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <set>

#include "app/link/practice/voice.h"
#include "core/protocol/nmea.h"
#include "core/protocol/rosbridge.h"

namespace transect::practice {
namespace {

/// A receiver, a sounder and an autopilot that follows RMB.
class NmeaVoice final : public Voice {
public:
    using Voice::Voice;

    void hear(std::string_view bytes) override {
        pending_ += bytes;
        for (std::size_t end = 0; (end = pending_.find('\n')) != std::string::npos;
             pending_.erase(0, end + 1)) {
            const auto sentence = nmea::parse(std::string_view(pending_).substr(0, end));
            if (!sentence || !sentence->checksum_ok || sentence->type != "RMB") continue;
            hull_.cutMotors();
            if (sentence->text(0) == "A" && isPlausibleFix(sentence->position(5)))
                hull_.goTo(sentence->position(5), true);
        }
    }

    bool speak(std::optional<double> reading) override {
        const int ms = floorToInt(1000 * std::fmod(hull_.time_s, 86400));
        const std::string fix = hull_.faults.no_fix
                                    ? "0000.00,N,00000.00,E,0"
                                    : nmea::positionFields(hull_.here().lon_lat) + ",1";
        send_(nmea::sentence(fmt::format("GPGGA,{:02}{:02}{:02}.{:03},{},09,0.9,0.0,M,,M,,",
                                         ms / 3'600'000, ms / 60'000 % 60, ms / 1000 % 60,
                                         ms % 1000, fix)));
        if (!reading) return false;
        const std::string number = std::isnan(*reading) ? "" : fmt::format("{:.4f}", *reading);
        send_(nmea::sentence(hull_.sounds_depth ? "SDDPT," + number + ",0.0"
                                                : "YXXDR,G," + number + ",,value"));
        return true;
    }

private:
    std::string pending_;
};

/// rosbridge in front of a ROS 2 robot that drives to /goal_pose.
class RosVoice final : public Voice {
public:
    using Voice::Voice;

    void hear(std::string_view bytes) override {
        Json message = Json::parse(bytes, nullptr, false);
        const std::string op = ros::textAt(message, "op");
        const std::string topic = ros::textAt(message, "topic");
        if (op == "subscribe") subscribed_.insert(topic);
        // The sensor's topic is latched, so each subscription gets its last message again.
        if (op == "subscribe" && topic == sensorTopic() && !latched_.is_null())
            publish(topic, latched_);
        if (op == "unsubscribe") subscribed_.erase(topic);
        if (op == "call_service") {
            const Json values{{"topics", {"/fix", sensorTopic(), "/battery", "/goal_pose"}},
                              {"types",
                               {"sensor_msgs/msg/NavSatFix", "std_msgs/msg/Float64",
                                "sensor_msgs/msg/BatteryState", "geometry_msgs/msg/PoseStamped"}}};
            send_(Json{{"op", "service_response"},
                       {"id", message["id"]},
                       {"values", values},
                       {"result", true}}
                      .dump());
        }
        if (op != "publish" || topic != "/goal_pose") return;
        const Json position = message.value("/msg/pose/position"_json_pointer, Json());
        if (const Point goal{ros::numberAt(position, "x"), ros::numberAt(position, "y")};
            isFinite(goal))
            hull_.goTo(goal, false);
    }

    bool speak(std::optional<double> reading) override {
        const Point here = hull_.here().lon_lat;
        const Json stamp{{"sec", 1000 + floorToInt(hull_.time_s)},
                         {"nanosec", floorToInt(1e9 * std::fmod(hull_.time_s, 1))}};
        publish("/fix", {{"header", {{"stamp", stamp}}},
                         {"status", {{"status", hull_.faults.no_fix ? -1 : 0}}},
                         {"latitude", here.y},
                         {"longitude", here.x},
                         {"altitude", nullptr}});
        publish("/battery", {{"percentage", hull_.faults.battery_percent / 100},
                             {"voltage", hull_.faults.voltage}});
        if (!reading) return false;
        latched_ = {{"data", *reading}};
        return publish(sensorTopic(), latched_);
    }

private:
    std::string sensorTopic() const { return hull_.sounds_depth ? "/depth" : "/value"; }
    bool publish(const std::string& topic, const Json& message) {
        if (subscribed_.contains(topic))
            send_(Json{{"op", "publish"}, {"topic", topic}, {"msg", message}}.dump());
        return subscribed_.contains(topic);
    }

    std::set<std::string> subscribed_;
    Json latched_;
};

}  // namespace

std::unique_ptr<Voice> nmeaVoice(Hull& hull, Voice::Send send) {
    return std::make_unique<NmeaVoice>(hull, std::move(send));
}

std::unique_ptr<Voice> rosVoice(Hull& hull, Voice::Send send) {
    return std::make_unique<RosVoice>(hull, std::move(send));
}

}  // namespace transect::practice
