#include "app/plugins/serial/channel.h"
#include "app/plugins/serial/links.h"
#include "core/base/error.h"
#include "core/protocol/ardupilot.h"
#include "core/protocol/mavlink_telemetry.h"
#include "core/protocol/mission_upload.h"

namespace transect {
namespace {

using namespace mavlink;

/// Says when something unanswered is due again.
struct Retry {
    double sent_s = -kInfinity;
    int tries = 0;

    bool isDue(double now_s, double period_s) {
        if (now_s - sent_s < period_s) return false;
        sent_s = now_s;
        ++tries;
        return true;
    }
};

class MavlinkLink final : public QObject, public Link, private Telemetry {
public:
    MavlinkLink(const LinkAddress& address, LinkListener& listener)
        : listener_(listener),
          channel_(Channel::to(address)),
          listen_only_(address.listen_only),
          system_(floorToInt(address.number("system", 1, 254, 0))) {
        if (system_ != 0 && !channel_->claimed.insert(system_).second)
            fail("{}: vehicle {} is connected already", address.text, system_);
        connect(channel_.get(), &Channel::received, this, [this](const QByteArray& bytes) {
            const std::size_t bad_before = parser_.badFrames();
            for (const Message& message :
                 parser_.feed({bytes.data(), static_cast<std::size_t>(bytes.size())}))
                take(message);
            for (std::size_t bad = bad_before; bad < parser_.badFrames(); ++bad)
                reject("bad checksum");
        });
    }
    ~MavlinkLink() override { channel_->claimed.erase(system_); }

    void poll(double now_s) override {
        now_s_ = now_s;
        channel_->poll(now_s);
        if (!listen_only_ && heartbeat_.isDue(now_s, 1))
            send(Message(Id::Heartbeat, {{"type", kGroundStation},
                                         {"autopilot", kNoAutopilot},
                                         {"system_status", 4},
                                         {"mavlink_version", 3}}));
        if (!isHeard(Id::Heartbeat)) {
            // The vehicle may still hear, but the pilot may have taken over unseen.
            if (wanted_mode_ == kHold && mode_retry_.tries < 3) insistOnMode();
            if (upload_) advanceUpload();
            return;
        }
        if (streams_.isDue(now_s, 2)) requestData();
        insistOnMode();
        insistOnTarget();
        if (upload_) advanceUpload();
    }

    LinkStatus status() const override {
        LinkStatus result = channel_->status();
        std::tie(result.drives, result.pilot_in_control, result.hold_pending,
                 result.battery_percent) =
            std::tuple(drives(), pilot_in_control_, wanted_mode_ == kHold && !mode_confirmed_,
                       battery_percent_);
        result.mode = is_rover_   ? roverModeName(mode_) + (armed_ ? "" : ", disarmed")
                      : mode_ < 0 ? ""
                                  : fmt::format("Mode {}", mode_);
        if (decoder_.fixType()) result.fix = fixTypeName(*decoder_.fixType());
        if (listen_only_ || mode_ < 0) return result;
        if (!is_rover_)
            result.cautions.emplace_back(
                "it is not an ArduPilot rover or boat, so it is not commanded");
        if (is_rover_ && !armed_)
            result.cautions.emplace_back("it is disarmed, and only its pilot can arm it");
        if (failsafe_ == false)
            result.cautions.emplace_back(
                "its ground-station failsafe is off (FS_GCS_ENABLE), so it will drive on if the "
                "link is lost");
        if (wanted_mode_ && !mode_confirmed_ && mode_retry_.tries > 8)
            result.cautions.push_back("it has not gone into " + roverModeName(*wanted_mode_));
        if (target_ && !target_confirmed_ && target_retry_.tries > 12)
            result.cautions.emplace_back("it has not confirmed its target");
        return result;
    }

    void goTo(const Target& target) override {
        if (!drives() || pilot_in_control_ || !isPlausibleFix(target.lon_lat)) return;
        std::tie(target_, target_confirmed_, target_retry_) = std::tuple(target, false, Retry());
        want(kGuided);
        insistOnTarget();
    }

    void hold(const Target& /*here*/, bool insist) override {
        target_.reset();
        if (!drives() || !(insist || wanted_mode_)) return;
        want(kHold);
        if (insist) mode_retry_ = {};
        if (insist || isHeard(Id::Heartbeat) || mode_retry_.tries < 3) insistOnMode();
    }

    void resume() override { pilot_in_control_ = false; }

    void upload(const std::vector<Target>& mission) override {
        if (!drives()) fail("missions can be uploaded only to an ArduPilot rover or boat");
        if (mode_ == kAuto)
            fail("the vehicle is in AUTO, and would set off on the new mission; hold it first");
        std::vector<MissionUpload::Item> items;
        for (const Target& target : mission) {
            if (!isPlausibleFix(target.lon_lat))
                fail("the scenario has no coordinate system, so the mission has no place on Earth");
            items.push_back({target.lon_lat, target.hold_s});
        }
        upload_.emplace(std::move(items));
    }

private:
    bool drives() const { return is_rover_ && !listen_only_; }
    bool isHeard(Id id) const { return heard_s_.contains(id) && now_s_ - heard_s_.at(id) < 2.5; }

    void send(Message message) {
        if (message.id() != Id::Heartbeat)
            message.set("target_system", system_).set("target_component", component_);
        std::tie(message.system, message.component, message.sequence) =
            std::tuple(kStationSystem, kStationComponent, sequence_++);
        if (!channel_->isOpen()) return;
        channel_->write(message.frame());
        listener_.sent(message.describe());
    }

    void command(int number, double first, double second, int tries = 1) {
        send(Message(Id::CommandLong, {{"command", number},
                                       {"param1", first},
                                       {"param2", second},
                                       {"confirmation", std::min(255, tries - 1)}}));
    }

    void requestData() {
        if (listen_only_ && (isHeard(Id::GlobalPositionInt) || streams_.tries < 2)) return;
        for (const Id id : {Id::GlobalPositionInt, Id::GpsRawInt, Id::SysStatus,
                            Id::PositionTargetGlobalInt, Id::WaterDepth, Id::DistanceSensor}) {
            // The first rounds also raise the rates of what already comes.
            const bool slow = id == Id::SysStatus || id == Id::GpsRawInt;
            if (streams_.tries <= 2 ||
                (!isHeard(id) && (streams_.tries < 6 || streams_.tries % 5 == 0)))
                command(kSetMessageInterval, real(static_cast<int>(id)), slow ? 5e5 : 2e5);
        }
        if (drives() && (!failsafe_ || streams_.tries % 15 == 0))
            send(Message(Id::ParamRequestRead, {{"param_index", -1}})
                     .setText("param_id", kFailsafeParameter));
    }

    void want(int mode) {
        if (wanted_mode_ == mode) return;
        // A mode counts as confirmed only by a heartbeat that comes after the request.
        std::tie(wanted_mode_, mode_before_, mode_confirmed_, mode_retry_) =
            std::tuple(mode, mode_, false, Retry());
        std::tie(speed_confirmed_, speed_retry_) = std::pair(false, Retry());
    }

    void insistOnMode() {
        if (wanted_mode_ && !mode_confirmed_ && mode_retry_.isDue(now_s_, 0.4))
            command(kSetMode, 1, *wanted_mode_, mode_retry_.tries);
    }

    void insistOnTarget() {
        if (!target_ || !mode_confirmed_) return;
        if (!target_confirmed_ && target_retry_.isDue(now_s_, 0.4)) {
            send(Message(Id::SetPositionTargetGlobalInt, {{"lat_int", 1e7 * target_->lon_lat.y},
                                                          {"lon_int", 1e7 * target_->lon_lat.x},
                                                          {"type_mask", kPositionOnly},
                                                          {"coordinate_frame", 6}}));
        }
        // The autopilot refuses a speed until it has a target.
        if (target_confirmed_ && !speed_confirmed_ && speed_retry_.tries < 10 &&
            speed_retry_.isDue(now_s_, 0.5))
            command(kChangeSpeed, 1, target_->speed_mps, speed_retry_.tries);
    }

    void advanceUpload() {
        if (const std::optional<Message> next = upload_->due(now_s_)) send(*next);
        if (upload_->outcome().empty()) return;
        listener_.notice(upload_->outcome());
        upload_.reset();
    }

    void take(const Message& message) {
        const Id id = message.id();
        const bool is_autopilot = id == Id::Heartbeat && message["autopilot"] != kNoAutopilot &&
                                  message["type"] != kGroundStation;
        const bool is_vehicle = is_autopilot || id == Id::GlobalPositionInt || id == Id::GpsRawInt;
        if (system_ == 0 && is_vehicle && message.system != 0 &&
            channel_->claimed.insert(message.system).second)
            system_ = message.system;
        if (system_ == 0 || message.system != system_) return;
        if (is_vehicle)
            component_ = is_autopilot || component_ == 0 ? message.component : component_;
        listener_.heard(message.describe());
        if (id != Id::Heartbeat || is_autopilot) heard_s_[id] = now_s_;
        // On the vehicle's clock, which in a replayed stream runs faster than ours.
        decoder_.take(message, now_s_ + clock_ahead_s_, *this);
        if (id == Id::StatusText) listener_.notice(message.text("text"));
        if (message.component != component_) return;
        if (is_autopilot) takeHeartbeat(message);
        if (id == Id::SysStatus)
            battery_percent_ = message["battery_remaining"] >= 0
                                   ? std::optional(message["battery_remaining"])
                                   : std::nullopt;
        if (id == Id::ParamValue && message.text("param_id") == kFailsafeParameter)
            failsafe_ = message["param_value"] != 0;
        if (id == Id::CommandAck && message["command"] == kChangeSpeed && message["result"] == 0)
            speed_confirmed_ = true;
        if (id == Id::PositionTargetGlobalInt && target_ && target_retry_.tries > 0 &&
            distance(Point{message["lon_int"], message["lat_int"]} / 1e7, target_->lon_lat) < 5e-6)
            target_confirmed_ = true;
        if (upload_) upload_->take(message);
    }

    void takeHeartbeat(const Message& message) {
        is_rover_ = message["autopilot"] == kArduPilot &&
                    (message["type"] == kRover || message["type"] == kBoat);
        armed_ = (message.integer("base_mode") & kArmed) != 0;
        mode_ = message.integer("custom_mode");
        if (!wanted_mode_) return;
        if (mode_ == *wanted_mode_) {
            mode_confirmed_ = mode_confirmed_ || mode_retry_.tries > 0;
        } else if (mode_confirmed_ ||
                   (mode_ != mode_before_ && mode_ != kGuided && mode_ != kHold)) {
            std::tie(pilot_in_control_, wanted_mode_, target_) =
                std::tuple(true, std::nullopt, std::nullopt);
        }
    }

    void fix(const Fix& fix) override {
        if (std::isfinite(fix.time_s)) clock_ahead_s_ = fix.time_s - now_s_;
        listener_.fix(fix);
    }
    void reading(const Reading& reading) override { listener_.reading(reading); }
    void reject(std::string_view reason) override { listener_.reject(reason); }

    LinkListener& listener_;
    std::shared_ptr<Channel> channel_;
    bool listen_only_;
    int system_;
    int component_ = 0;
    std::uint8_t sequence_ = 0;
    Parser parser_;
    VehicleDecoder decoder_;
    double now_s_ = 0;
    double clock_ahead_s_ = 0;
    std::map<Id, double> heard_s_;

    bool is_rover_ = false;
    bool armed_ = false;
    int mode_ = -1;
    std::optional<double> battery_percent_;
    std::optional<bool> failsafe_;

    /// Set while the vehicle is under this link's command.
    std::optional<int> wanted_mode_;
    int mode_before_ = -1;
    bool mode_confirmed_ = false;
    bool pilot_in_control_ = false;
    std::optional<Target> target_;
    bool target_confirmed_ = false;
    bool speed_confirmed_ = false;
    Retry heartbeat_;
    Retry streams_;
    Retry mode_retry_;
    Retry target_retry_;
    Retry speed_retry_;
    std::optional<MissionUpload> upload_;
};

}  // namespace

std::unique_ptr<Link> mavlinkLink(const LinkAddress& address, LinkListener& listener) {
    address.allowOptions({"baud", "system"});
    return std::make_unique<MavlinkLink>(address, listener);
}

}  // namespace transect
