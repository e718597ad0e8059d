#include <set>

#include "app/link/practice/voice.h"
#include "core/protocol/ardupilot.h"
#include "core/protocol/mavlink.h"

namespace transect::practice {
namespace {

using namespace mavlink;

/// An armed ArduPilot boat. It streams only what it is asked for.
class MavlinkVoice final : public Voice {
public:
    using Voice::Voice;

    void hear(std::string_view bytes) override {
        for (const Message& message : parser_.feed(bytes)) {
            const Id id = message.id();
            if (id == Id::CommandLong) obey(message);
            if (id == Id::ParamRequestRead)
                say(Message(Id::ParamValue, {{"param_value", hull_.faults.failsafe_on ? 1 : 0}})
                        .setText("param_id", message.text("param_id")));
            if (id == Id::SetPositionTargetGlobalInt && hull_.state.mode == kGuided &&
                message["type_mask"] == kPositionOnly) {
                hull_.goTo(Point{message["lon_int"], message["lat_int"]} / 1e7, true);
            }
            storeMission(message);
        }
    }

    bool speak(std::optional<double> reading) override {
        const double boot_ms = 1000 * (hull_.time_s + 5);
        const Point here = 1e7 * hull_.here().lon_lat;
        if (hull_.time_s >= heartbeat_due_s_) {
            heartbeat_due_s_ = hull_.time_s + 0.3;
            say(Message(Id::Heartbeat, {{"custom_mode", hull_.state.mode},
                                        {"type", kBoat},
                                        {"autopilot", kArduPilot},
                                        {"base_mode", kArmed + 1},
                                        {"system_status", 4},
                                        {"mavlink_version", 3}}));
            stream(Message(Id::SysStatus, {{"voltage_battery", 15200},
                                           {"battery_remaining", hull_.faults.battery_percent}}));
        }
        stream(
            Message(Id::GpsRawInt,
                    {{"fix_type", hull_.faults.no_fix ? 1 : 3}, {"lat", here.y}, {"lon", here.x}}));
        // Like the real one, it repeats a stale position when the fix is gone.
        if (!hull_.faults.no_fix) last_fix_ = here;
        stream(Message(Id::GlobalPositionInt,
                       {{"time_boot_ms", boot_ms}, {"lat", last_fix_.y}, {"lon", last_fix_.x}}));
        if (hull_.state.target) {
            const Point target = 1e7 * hull_.georeference.leg({}, *hull_.state.target).lon_lat;
            stream(Message(Id::PositionTargetGlobalInt,
                           {{"lat_int", target.y}, {"lon_int", target.x}}));
        }
        if (!reading) return false;
        if (!hull_.sounds_depth) {
            say(Message(Id::NamedValueFloat, {{"time_boot_ms", boot_ms}, {"value", *reading}})
                    .setText("name", "value"));
            return true;
        }
        return stream(Message(Id::WaterDepth, {{"time_boot_ms", boot_ms},
                                               {"distance", std::fmax(*reading, 0)},
                                               {"healthy", std::isnan(*reading) ? 0 : 1}}));
    }

private:
    void say(Message message) {
        std::tie(message.system, message.component, message.sequence) =
            std::tuple(1, 1, sequence_++);
        send_(message.frame());
    }

    bool stream(const Message& message) {
        if (streams_.contains(message.id())) say(message);
        return streams_.contains(message.id());
    }

    void obey(const Message& message) {
        const int command = message.integer("command");
        if (command == kSetMessageInterval)
            streams_.insert(static_cast<Id>(message.integer("param1")));
        if (command == kChangeSpeed) hull_.speed_mps = message["param2"];
        if (command == kSetMode &&
            std::exchange(hull_.state.mode, message.integer("param2")) != message.integer("param2"))
            hull_.state.target.reset();
        say(Message(Id::CommandAck, {{"command", command}}));
    }

    void storeMission(const Message& message) {
        const Id id = message.id();
        if (id == Id::MissionRequestList)
            say(Message(Id::MissionCount, {{"count", real(items_.size())}}));
        if (id == Id::MissionRequestInt && message["seq"] < real(items_.size()))
            say(items_[message.integer("seq")]);
        if (id == Id::MissionCount) {
            items_.clear();
            hull_.state.mission.clear();
            expected_ = message.integer("count");
        } else if (id != Id::MissionItemInt) {
            return;
        } else if (message["seq"] == real(items_.size())) {
            items_.push_back(message);
            hull_.state.mission.push_back(
                hull_.georeference.toLocal(Point{message["y"], message["x"]} / 1e7, true));
        } else {
            say(Message(Id::MissionAck, {{"type", 13}}));
        }
        say(std::ssize(items_) < expected_
                ? Message(Id::MissionRequest, {{"seq", real(items_.size())}})
                : Message(Id::MissionAck));
    }

    Parser parser_;
    std::uint8_t sequence_ = 0;
    std::set<Id> streams_;
    double heartbeat_due_s_ = 0;
    Point last_fix_;
    std::vector<Message> items_;
    int expected_ = 0;
};

}  // namespace

std::unique_ptr<Voice> mavlinkVoice(Hull& hull, Voice::Send send) {
    return std::make_unique<MavlinkVoice>(hull, std::move(send));
}

}  // namespace transect::practice
