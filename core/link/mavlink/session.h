#pragma once

#include <deque>

#include "core/link/autopilot_link.h"
#include "core/link/carrier.h"
#include "core/link/mavlink/arrivals.h"
#include "core/link/mavlink/rover_command.h"
#include "core/protocol/close_echoes.h"
#include "core/protocol/mavlink_telemetry.h"
#include "core/protocol/mission_upload.h"

namespace transect::mavlink {

/// Speaks MAVLink with one vehicle. It drives ArduPilot Rover and Boat, and listens to any other.
class Session : public AutopilotLink, public Telemetry, public CloseEchoListener {
public:
    Session(const LinkAddress& address, LinkListener& listener, std::shared_ptr<Carrier> carrier);
    ~Session() override;

    void receive(std::string_view bytes);

    void poll(double now_s) override;
    LinkStatus status() const override;
    VehicleState state() const override;
    std::optional<Point> velocityMps() const override { return vehicle_.velocityMps(); }
    std::map<Alarm, std::string> particulars() const override;
    Safeguards safeguards() const override;
    void goTo(const Target& target) override;
    void hold(const Target& here, bool insist) override;
    void stopMotors(const Target& here) override;
    void resume() override { command_.resume(); }
    void upload(const std::vector<Target>& mission) override;
    void store(const AutopilotMission& mission) override;

private:
    bool drives() const { return vehicle_.isRover() && !listen_only_; }
    bool isHeard(Id id) const;
    void send(Message message);
    void greet();
    void requestStreams();
    void requestSettings();
    void advanceUpload();
    void take(const Message& message);
    /// Whether it is the newest word of its kind, or else says something that cannot go stale.
    bool isNews(const Message& message);
    void holdTwins(const Message& message);
    bool hasSlowPositions() const;
    /// Whether it signs what it sends, and has answered none of several rounds of questions.
    bool wantsSignatures() const;

    void fix(const Fix& fix) override;
    void reading(const Reading& reading) override { listener_.reading(reading); }
    void closeEcho(const Reading& depth) override { reportCloseEcho(depth, listener_); }
    void reject(std::string_view reason) override { listener_.reject(reason); }

    LinkListener& listener_;
    std::shared_ptr<Carrier> carrier_;
    bool listen_only_;
    int station_system_;
    int system_;
    int component_ = 0;
    std::uint8_t sequence_ = 0;
    Parser parser_;
    Arrivals arrivals_;
    TwinWatch twins_;
    VehicleDecoder decoder_;
    VehicleWatch vehicle_;
    RoverCommand command_;
    double now_s_ = 0;
    double clock_ahead_s_ = 0;
    std::map<Id, double> heard_s_;
    /// When another station was last heard under Transect's own system id.
    double namesake_s_ = -kInfinity;
    Retry greetings_;
    Retry streams_;
    bool has_asked_for_streams_ = false;
    Retry settings_;
    /// The fence, and then the mission.
    std::deque<MissionUpload> uploads_;
    bool has_plan_ = false;
    bool has_driven_ = false;
};

}  // namespace transect::mavlink
