#include <set>

#include "app/link/practice/mission_store.h"
#include "app/link/practice/voice.h"
#include "core/link/safeguards.h"
#include "core/protocol/ardupilot.h"

namespace transect::practice {
namespace {

using namespace mavlink;

constexpr double kHeartbeatS = 0.3;
constexpr double kRepeatDepthS = 0.02;
/// FS_GCS_TIMEOUT and FS_TIMEOUT, at their defaults.
constexpr double kGcsTimeoutS = 5;
constexpr double kFailsafeDelayS = 1.5;

/// The flag and the room of a signature, which no key has made.
std::string signedFrame(const Message& message) {
    std::string frame = message.frame();
    frame.resize(frame.size() - 2);
    frame[2] = 1;
    const std::uint16_t sum =
        checksum(frame.substr(1) + static_cast<char>(message.layout().crc_extra));
    frame += {static_cast<char>(sum & 0xFF), static_cast<char>(sum >> 8)};
    return frame + std::string(kSignatureBytes, '\1');
}

/// An ArduPilot boat, with the habits of Rover 4.6. It streams only what it is asked for.
class MavlinkVoice final : public Voice {
public:
    using Voice::Voice;

    void hear(std::string_view bytes) override {
        for (const Message& message : parser_.feed(bytes)) {
            const Id id = message.id();
            if (hull_.faults.signs) continue;
            if (id == Id::Heartbeat && message.system == kStationSystem) station_s_ = hull_.time_s;
            if (id == Id::CommandLong) obey(message);
            if (id == Id::ParamRequestRead) tellParameter(message.text("param_id"));
            // It takes a target while disarmed too.
            if (id == Id::SetPositionTargetGlobalInt && hull_.state.mode == kGuided &&
                message["type_mask"] == kPositionOnly)
                hull_.goTo(Point{message["lon_int"], message["lat_int"]} / 1e7, true);
            for (const Message& reply : store_.answer(message, hull_)) say(reply);
        }
    }

    void tick() override {
        if (!home_) home_ = hull_.state.position;
        watchStation();
        watchFence();
        if (hull_.time_s >= heartbeat_due_s_) {
            heartbeat_due_s_ = hull_.time_s + kHeartbeatS;
            tellHealth();
        }
        if (ping_ && hull_.time_s - depth_sent_s_ >= kRepeatDepthS) tellDepth();
    }

    bool speak(std::optional<double> reading) override {
        tellPosition();
        ping_ = hull_.sounds_depth ? reading : std::nullopt;
        if (ping_) return tellDepth();
        if (!reading) return false;
        say(Message(Id::NamedValueFloat, {{"time_boot_ms", bootMs()}, {"value", *reading}})
                .setText("name", "value"));
        return true;
    }

    void switchMode(int mode) override { setMode(mode); }

    /// Disarming keeps the mode and the target.
    void arm(bool armed) override {
        hull_.state.armed = armed;
        if (armed) home_ = hull_.state.position;
        tell(armed ? "Throttle armed" : "Throttle disarmed");
    }

    /// It forgets the rates that it was asked for, and sends positions once a second.
    void reboot() override {
        booted_s_ = hull_.time_s;
        streams_.clear();
        unasked_due_s_ = hull_.time_s;
        station_s_ = kInfinity;
        in_failsafe_ = false;
        hull_.state.armed = false;
        setMode(kManual);
    }

private:
    double bootMs() const { return 1000 * (hull_.time_s - booted_s_ + 5); }
    bool hasEstimate() const { return !hull_.faults.no_fix && !hull_.faults.estimate_failed; }

    void say(Message message) {
        message.system = 1;
        message.component = 1;
        message.sequence = sequence_++;
        send_(hull_.faults.signs ? signedFrame(message) : message.frame());
    }

    void tell(std::string_view text) { say(Message(Id::StatusText).setText("text", text)); }

    bool stream(const Message& message) {
        if (streams_.contains(message.id())) say(message);
        return streams_.contains(message.id());
    }

    void tellHealth() {
        const BoatFaults& faults = hull_.faults;
        const bool is_critical = in_failsafe_ || (faults.estimate_failed && hull_.state.armed);
        stream(Message(
            Id::EkfStatusReport,
            {{"flags", kEkfPosition}, {"velocity_variance", faults.estimate_failed ? 2 : 0}}));
        say(Message(Id::Heartbeat, {{"custom_mode", hull_.state.mode},
                                    {"type", kBoat},
                                    {"autopilot", kArduPilot},
                                    {"base_mode", (hull_.state.armed ? kArmed : 0) + 1},
                                    {"system_status", is_critical ? kCritical : kActive},
                                    {"mavlink_version", 3}}));
        const double fence = parameters().at("FENCE_ENABLE") == 0 ? 0 : kFenceSensor;
        stream(
            Message(Id::SysStatus, {{"voltage_battery", 1000 * faults.voltage},
                                    {"battery_remaining", faults.battery_percent},
                                    {"onboard_control_sensors_enabled", fence},
                                    {"onboard_control_sensors_health", is_outside_ ? 0 : fence}}));
        if (!streams_.contains(Id::HomePosition)) return;
        const Point home = 1e7 * hull_.georeference.leg({}, home_.value()).lon_lat;
        say(Message(Id::HomePosition, {{"latitude", home.y}, {"longitude", home.x}}));
    }

    void tellPosition() {
        const BoatState& state = hull_.state;
        const Point here = 1e7 * hull_.here().lon_lat;
        stream(
            Message(Id::GpsRawInt,
                    {{"fix_type", hull_.faults.no_fix ? 1 : 3}, {"lat", here.y}, {"lon", here.x}}));
        // Like the real one, it repeats a stale position when the fix is gone.
        if (!hull_.faults.no_fix) last_fix_ = here;
        const double bearing_deg = 180 + std::remainder(-90 - degrees(state.heading), 360);
        const Message position(Id::GlobalPositionInt, {{"time_boot_ms", bootMs()},
                                                       {"lat", last_fix_.y},
                                                       {"lon", last_fix_.x},
                                                       {"vx", 100 * state.velocity_mps.y},
                                                       {"vy", 100 * state.velocity_mps.x},
                                                       {"hdg", 100 * bearing_deg}});
        if (hull_.faults.signs && std::isinf(unasked_due_s_)) unasked_due_s_ = hull_.time_s;
        if (!stream(position) && hull_.time_s >= unasked_due_s_) {
            unasked_due_s_ = hull_.time_s + 1;
            say(position);
        }
        if (!state.target) return;
        const Point target = 1e7 * hull_.georeference.leg({}, *state.target).lon_lat;
        stream(
            Message(Id::PositionTargetGlobalInt, {{"lat_int", target.y}, {"lon_int", target.x}}));
    }

    /// The last ping, under a fresh stamp.
    bool tellDepth() {
        depth_sent_s_ = hull_.time_s;
        const bool is_healthy = *ping_ >= hull_.faults.least_range_m;
        return stream(Message(Id::WaterDepth, {{"time_boot_ms", bootMs()},
                                               {"distance", std::fmax(*ping_, 0)},
                                               {"healthy", is_healthy ? 1 : 0}}));
    }

    std::map<std::string, double> parameters() const {
        constexpr double kSteering = 26;
        constexpr double kThrottle = 70;
        const bool pivots = hull_.faults.turn_radius_m == 0;
        std::map<std::string, double> all = hull_.faults.parameters;
        all.insert({{"FS_GCS_ENABLE", hull_.faults.failsafe_on ? 1 : 0},
                    {"FS_ACTION", 2},
                    {"FS_GCS_TIMEOUT", kGcsTimeoutS},
                    {"FS_TIMEOUT", kFailsafeDelayS},
                    {"SYSID_MYGCS", kStationSystem},
                    {"WP_SPEED", 2},
                    {"FENCE_ENABLE", 1},
                    {"FENCE_TYPE", kZoneFences},
                    {"FENCE_ACTION", 2},
                    {"FENCE_RADIUS", 300},
                    {"SERVO1_FUNCTION", pivots ? kLeftThrottle : kSteering},
                    {"SERVO3_FUNCTION", pivots ? kRightThrottle : kThrottle}});
        return all;
    }

    void tellParameter(const std::string& name) {
        const std::map<std::string, double> all = parameters();
        if (all.contains(name))
            say(Message(Id::ParamValue, {{"param_value", all.at(name)}}).setText("param_id", name));
    }

    /// As FS_ACTION and FENCE_ACTION say. It keeps no track to retrace.
    void react(double action) {
        const auto reaction = static_cast<Reaction>(floorToInt(action));
        if (reaction == Reaction::Nothing) return;
        if (reaction == Reaction::Disarms) return arm(false);
        if (reaction == Reaction::DrivesHome || reaction == Reaction::RetracesOrDrivesHome) {
            setMode(kReturnToLaunch);
            hull_.state.target = home_;
            hull_.speed_mps = parameters().at("WP_SPEED");
            return;
        }
        if (reaction != Reaction::KeepsStation || !setMode(kLoiter)) setMode(kHold);
    }

    void watchFence() {
        if (hull_.faults.parameters.empty()) return;
        const std::map<std::string, double> all = parameters();
        const bool was_outside = is_outside_;
        is_outside_ = all.at("FENCE_ENABLE") != 0 &&
                      hasBit(all.at("FENCE_TYPE"), kHomeCircleFence) &&
                      distance(hull_.state.position, home_.value()) >= all.at("FENCE_RADIUS");
        if (is_outside_ && !was_outside && hull_.state.armed) react(all.at("FENCE_ACTION"));
    }

    /// The link failsafe, which does nothing in HOLD.
    void watchStation() {
        const bool is_lost =
            hull_.faults.failsafe_on && hull_.time_s - station_s_ > kGcsTimeoutS + kFailsafeDelayS;
        if (in_failsafe_ && !is_lost) {
            in_failsafe_ = false;
            tell("GCS Failsafe Cleared");
        } else if (!in_failsafe_ && is_lost && hull_.state.mode != kHold) {
            in_failsafe_ = true;
            tell("GCS Failsafe");
            react(parameters().at("FS_ACTION"));
        }
    }

    bool setMode(int mode) {
        const bool needs_position = mode == kGuided || mode == kLoiter;
        if (needs_position && hull_.state.armed && !hasEstimate()) {
            tell("Flight mode change failed");
            return false;
        }
        if (mode == hull_.state.mode) return true;
        hull_.state.mode = mode;
        needs_position ? hull_.keepStation() : hull_.cutMotors();
        return true;
    }

    void obey(const Message& message) {
        const int number = message.integer("command");
        bool accepted = true;
        if (number == kSetMessageInterval)
            streams_.insert(static_cast<Id>(message.integer("param1")));
        if (number == kSetMode) accepted = setMode(message.integer("param2"));
        if (number == kSetMissionItem) hull_.state.mission_item = message.integer("param1");
        if (number == kChangeSpeed) accepted = hull_.state.target.has_value();
        if (number == kChangeSpeed && accepted) hull_.speed_mps = message["param2"];
        say(Message(Id::CommandAck,
                    {{"command", number}, {"result", accepted ? kAccepted : kFailed}}));
    }

    Parser parser_;
    MissionStore store_;
    std::uint8_t sequence_ = 0;
    std::set<Id> streams_;
    double booted_s_ = 0;
    double heartbeat_due_s_ = 0;
    double unasked_due_s_ = kInfinity;
    /// Of the ground station's last heartbeat. The failsafe is armed by the first.
    double station_s_ = kInfinity;
    bool in_failsafe_ = false;
    /// Where it was armed.
    std::optional<Point> home_;
    bool is_outside_ = false;
    Point last_fix_;
    std::optional<double> ping_;
    double depth_sent_s_ = 0;
};

}  // namespace

std::unique_ptr<Voice> mavlinkVoice(Hull& hull, Voice::Send send) {
    return std::make_unique<MavlinkVoice>(hull, std::move(send));
}

}  // namespace transect::practice
