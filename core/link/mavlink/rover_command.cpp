#include "core/link/mavlink/rover_command.h"

#include <utility>

#include "core/protocol/ardupilot.h"

namespace transect::mavlink {
namespace {

constexpr double kResendS = 0.4;
/// Asking for this long gets through a radio that loses half of everything.
constexpr double kPatienceS = 5;
constexpr int kMostTries = 12;
/// A vehicle that cannot be heard may still hear, but its pilot may have taken over unseen.
constexpr int kBlindTries = 3;
/// After this much silence its failsafe may have acted, and a late hold would undo that.
constexpr double kBlindPatienceS = 5;
/// A failsafe's text, status and change of mode all arrive within this time of each other.
constexpr double kSameEventS = 2;
/// About half a metre, in degrees.
constexpr double kSameTarget = 5e-6;

bool isTakeover(std::optional<Alarm> cause) {
    return cause == Alarm::PilotInControl || cause == Alarm::ModeChangedUnseen;
}

bool isFailsafeMode(int mode) {
    return mode == kHold || mode == kLoiter || mode == kReturnToLaunch || mode == kSmartReturn;
}

}  // namespace

bool RoverCommand::isDriving() const {
    return order_ && order_->mode == kGuided;
}

bool RoverCommand::hasLapsed() const {
    // A vehicle that Transect set going must be stopped however long that takes. One in its
    // pilot's mode must not be taken by an order from long ago.
    const bool in_own_mode = vehicle_.mode() == kGuided || vehicle_.mode() == kLoiter;
    const bool is_old = now_s_ - order_->given_s > kPatienceS;
    return !order_->confirmed && is_old && (isDriving() || !in_own_mode);
}

bool RoverCommand::formerMayArrive() const {
    constexpr double kRoundTripS = 1.5;
    return order_->former_mode != order_->mode && now_s_ - order_->former_sent_s < kRoundTripS;
}

void RoverCommand::drive(const Target& target) {
    if (interruption_) return;
    // It would take the target now, and set off whenever someone arms it.
    if (!vehicle_.isArmed()) {
        interruption_ = Alarm::Disarmed;
        return;
    }
    if (!isDriving()) {
        replaced_ = order_;
        // Entering GUIDED resets the speed.
        speed_confirmed_ = false;
        speed_retry_ = {};
    }
    Leg leg{target};
    if (leg_) leg.former_lon_lat = leg_->target.lon_lat;
    leg_ = leg;
    defers_hold_ = false;
    order(kGuided);
    sendLeg();
}

void RoverCommand::hold(bool insist) {
    if (!insist && !isDriving()) return;
    defers_hold_ = !insist && doubts_mode_;
    if (defers_hold_) return;
    wants_station_ = vehicle_.isArmed();
    station_refused_ = false;
    order(vehicle_.canKeepStation() ? kLoiter : kHold, insist);
}

void RoverCommand::stopMotors() {
    wants_station_ = false;
    order(kHold, true);
}

void RoverCommand::order(int mode, bool insist) {
    if (mode != kGuided) leg_.reset();
    if (order_ && order_->mode == mode && (order_->confirmed || !insist)) return;
    Order next{
        .mode = mode, .given_s = now_s_, .passing_modes = {vehicle_.mode()}, .insisted = insist};
    if (order_) {
        next.former_mode = order_->mode;
        next.former_sent_s = order_->retry.sent_s;
    }
    if (order_ && !order_->confirmed) {
        next.passing_modes.insert(order_->mode);
        next.passing_modes.merge(order_->passing_modes);
    }
    // The user has taken the vehicle back, so whoever had it has it no longer.
    if (insist && (isTakeover(interruption_) || interruption_ == Alarm::Failsafe))
        interruption_.reset();
    order_ = std::move(next);
    doubts_mode_ = false;
    sendMode();
}

void RoverCommand::poll(double now_s) {
    now_s_ = now_s;
    sendMode();
    sendLeg();
}

void RoverCommand::sendMode() {
    if (!order_ || order_->confirmed) return;
    Retry& retry = order_->retry;
    if (hasLapsed() && isDriving()) return giveUp(Alarm::CommandUnanswered);
    if (hasLapsed()) return;
    if (!vehicle_.knowsMode(now_s_)) {
        const bool may_undo_failsafe =
            vehicle_.modeAgeS(now_s_) > kBlindPatienceS && vehicle_.settings.hasLinkFailsafe();
        if (isDriving() || retry.tries >= kBlindTries) return;
        if (may_undo_failsafe && !order_->insisted) return;
    }
    if (!retry.isDue(now_s_, kResendS)) return;
    // Asking again for what it has accepted could only take it back from its pilot.
    if (isDriving() && order_->acknowledged) return;
    send_(command(kSetMode, kCustomMode, order_->mode, retry.tries));
}

void RoverCommand::sendLeg() {
    if (!leg_ || !order_->confirmed || !vehicle_.knowsMode(now_s_)) return;
    const Target& target = leg_->target;
    if (!leg_->confirmed && leg_->retry.isDue(now_s_, kResendS)) {
        send_(Message(Id::SetPositionTargetGlobalInt, {{"lat_int", 1e7 * target.lon_lat.y},
                                                       {"lon_int", 1e7 * target.lon_lat.x},
                                                       {"type_mask", kPositionOnly},
                                                       {"coordinate_frame", 6}}));
    }
    // The autopilot refuses a speed until it has a target, so it follows the first one.
    if (!speed_confirmed_ && speed_retry_.tries < kMostTries &&
        speed_retry_.isDue(now_s_, kResendS))
        send_(command(kChangeSpeed, kGroundSpeed, target.speed_mps, speed_retry_.tries));
}

void RoverCommand::take(const Message& message) {
    const Id id = message.id();
    if (isTakeover(interruption_) && isFailsafeMode(vehicle_.mode()) &&
        std::abs(vehicle_.failsafeS() - let_go_s_) <= kSameEventS)
        interruption_ = Alarm::Failsafe;
    if (id == Id::Heartbeat) takeMode();
    if (id == Id::CommandAck && message["command"] == kSetMode)
        takeAnswer(message["result"] == kAccepted);
    // Before the target is confirmed, the answer may be for the loiter that GUIDED begins with.
    if (id == Id::CommandAck && message["command"] == kChangeSpeed && leg_ && leg_->confirmed)
        speed_confirmed_ = speed_confirmed_ || message["result"] == kAccepted;
    if (id == Id::PositionTargetGlobalInt)
        takeEcho(Point{message["lon_int"], message["lat_int"]} / 1e7);
    // Only a heartbeat shows that the mode is still the one that was asked for.
    const bool shows_mode = id == Id::Heartbeat && !doubts_mode_;
    if (shows_mode && std::exchange(defers_hold_, false)) hold(false);
    if (shows_mode || (id == Id::StatusText && !vehicle_.isArmed())) followAbility();
}

void RoverCommand::takeMode() {
    const bool was_in_doubt = std::exchange(doubts_mode_, false);
    if (!order_) {
        // Nobody took it over after all, and it must not drive on unwatched.
        const bool is_still_guided =
            was_let_go_driving_ && vehicle_.mode() == kGuided && now_s_ - let_go_s_ < kPatienceS;
        if (is_still_guided) hold(true);
        return;
    }
    if (vehicle_.mode() == order_->mode) {
        order_->confirmed = order_->confirmed || order_->retry.tries > 0;
        return;
    }
    if (vehicle_.mode() == order_->former_mode && formerMayArrive()) {
        order_->confirmed = false;
        return;
    }
    const bool has_obeyed = order_->confirmed || (isDriving() && order_->acknowledged);
    if (!order_->passing_modes.contains(vehicle_.mode()) || (has_obeyed && was_in_doubt))
        return letGo();
    doubts_mode_ = has_obeyed;
}

void RoverCommand::takeEcho(Point lon_lat) {
    if (!leg_ || leg_->retry.tries == 0) return;
    if (distance(lon_lat, leg_->target.lon_lat) < kSameTarget) {
        if (!leg_->confirmed) speed_retry_ = {};
        leg_->confirmed = true;
    } else if (distance(lon_lat, leg_->former_lon_lat) < kSameTarget) {
        leg_->confirmed = false;
    }
}

void RoverCommand::takeAnswer(bool accepted) {
    if (!order_ || order_->confirmed) return;
    if (accepted) {
        // An answer does not say which mode it is about.
        order_->acknowledged = !formerMayArrive();
    } else if (isDriving()) {
        giveUp(Alarm::CommandRefused);
    } else if (order_->mode == kLoiter) {
        station_refused_ = true;
        order(kHold);
    }
}

void RoverCommand::followAbility() {
    if (!order_ || hasLapsed()) return;
    if (!vehicle_.isArmed()) {
        // Disarming keeps the mode and its target, so arming would drive the vehicle on.
        if (isDriving()) interruption_ = Alarm::Disarmed;
        wants_station_ = false;
        return order(kHold);
    }
    if (isDriving() || !wants_station_) return;
    if (!vehicle_.canKeepStation()) station_refused_ = false;
    order(vehicle_.canKeepStation() && !station_refused_ ? kLoiter : kHold);
}

void RoverCommand::giveUp(Alarm cause) {
    interruption_ = cause;
    leg_.reset();
    order_ = replaced_;
}

void RoverCommand::letGo() {
    const bool by_failsafe =
        isFailsafeMode(vehicle_.mode()) && now_s_ - vehicle_.failsafeS() <= kSameEventS;
    const bool was_unseen = now_s_ - vehicle_.regainedS() <= kSameEventS;
    interruption_ = by_failsafe  ? Alarm::Failsafe
                    : was_unseen ? Alarm::ModeChangedUnseen
                                 : Alarm::PilotInControl;
    let_go_s_ = now_s_;
    was_let_go_driving_ = isDriving();
    order_.reset();
    leg_.reset();
}

Halt RoverCommand::halt() const {
    if (isDriving()) return Halt::NotAsked;
    if (!order_ && interruption_ == Alarm::Failsafe) return Halt::InFailsafe;
    if (!order_) return isTakeover(interruption_) ? Halt::InOtherHands : Halt::NotAsked;
    if (!order_->confirmed || !vehicle_.knowsMode(now_s_)) return Halt::Unconfirmed;
    return order_->mode == kLoiter ? Halt::KeepingStation : Halt::MotorsOff;
}

bool RoverCommand::targetIsIgnored() const {
    return leg_ && !leg_->confirmed && leg_->retry.tries > kMostTries;
}

}  // namespace transect::mavlink
