#pragma once

#include <functional>
#include <set>

#include "core/link/mavlink/retry.h"
#include "core/link/mavlink/vehicle_watch.h"

namespace transect::mavlink {

/// Drives and stops an ArduPilot rover or boat. It lets go as soon as the pilot or a failsafe
/// changes the mode, and never leaves a disarmed vehicle in a mode that would move it once armed.
class RoverCommand {
public:
    using Send = std::function<void(const Message&)>;

    RoverCommand(const VehicleWatch& vehicle, Send send)
        : vehicle_(vehicle), send_(std::move(send)) {}

    void drive(const Target& target);
    /// Keeps station where the vehicle can, and else cuts its motors. Without `insist`, only a
    /// vehicle that is being driven is held.
    void hold(bool insist);
    void stopMotors();
    void resume() { interruption_.reset(); }

    /// After the watch has taken the same message.
    void take(const Message& message);
    void poll(double now_s);

    std::optional<Alarm> interruption() const { return interruption_; }
    Halt halt() const;
    bool targetIsIgnored() const;

private:
    /// A mode that has been asked for.
    struct Order {
        int mode = 0;
        double given_s = 0;
        /// The modes that the vehicle may still show before it obeys.
        std::set<int> passing_modes;
        /// The user asked for it outright, so it is sent whatever the vehicle may be doing.
        bool insisted = false;
        bool acknowledged = false;
        /// By a heartbeat that came after the request.
        bool confirmed = false;
        Retry retry;
        /// The order before it, and when that was last sent.
        int former_mode = -1;
        double former_sent_s = -kInfinity;
    };
    /// A target that is being driven to.
    struct Leg {
        Target target;
        bool confirmed = false;
        Retry retry;
        /// The target before it, which a slow radio may yet deliver after this one.
        Point former_lon_lat{kNoValue, kNoValue};
    };

    bool isDriving() const;
    bool hasLapsed() const;
    /// Whether the order before this one, or its answer, may still be on the way.
    bool formerMayArrive() const;
    void order(int mode, bool insist = false);
    void sendMode();
    void sendLeg();
    void takeMode();
    void takeEcho(Point lon_lat);
    void takeAnswer(bool accepted);
    void followAbility();
    void giveUp(Alarm cause);
    void letGo();

    const VehicleWatch& vehicle_;
    Send send_;
    double now_s_ = 0;
    /// Set while the vehicle is under this command.
    std::optional<Order> order_;
    /// The hold that driving is to replace, and which stands again if the vehicle will not drive.
    std::optional<Order> replaced_;
    /// It is to keep station whenever it can.
    bool wants_station_ = false;
    bool station_refused_ = false;
    std::optional<Leg> leg_;
    bool speed_confirmed_ = false;
    Retry speed_retry_;
    std::optional<Alarm> interruption_;
    double let_go_s_ = -kInfinity;
    /// It was let go in GUIDED, and may still have its target.
    bool was_let_go_driving_ = false;
    /// The last heartbeat showed the mode from before the order, and may only have come late.
    bool doubts_mode_ = false;
    /// A hold that waits for that doubt to be settled.
    bool defers_hold_ = false;
};

}  // namespace transect::mavlink
