#include "core/link/alarm.h"

namespace transect {

const char* alarmText(Alarm alarm) {
    switch (alarm) {
        case Alarm::LinkLost: return "link lost";
        case Alarm::FixLost: return "no fix";
        case Alarm::EstimateFailed: return "its position estimate (EKF) has failed";
        case Alarm::SensorSilent: return "no readings";
        case Alarm::LowBattery: return "low battery";
        case Alarm::ShallowWater: return "shallow water";
        case Alarm::OutsideFence: return "outside the area";
        case Alarm::TooClose: return "too close to another robot";
        case Alarm::Stalled: return "it has stalled, and may be aground or fouled";
        case Alarm::NoTurningRoom:
            return "it has no room to turn toward its target; point its bow at open water first";
        case Alarm::Disarmed: return "it is disarmed, and only its pilot can arm it";
        case Alarm::CommandRefused:
            return "it refused GUIDED, which needs a good position estimate";
        case Alarm::CommandUnanswered:
            return "it did not answer the request for GUIDED, and may not be hearing this station";
        case Alarm::Failsafe: return "its own failsafe has taken over";
        case Alarm::PilotInControl: return "the pilot or another station has changed the mode";
        case Alarm::ModeChangedUnseen: break;
    }
    return "its mode changed while it was out of reach";
}

const char* haltText(Halt halt) {
    switch (halt) {
        case Halt::NotAsked: return "not asked to hold";
        case Halt::NotCommanded: return "steered by a person, who must stop it";
        case Halt::Unconfirmed: return "hold NOT confirmed, and it may still be moving";
        case Halt::KeepingStation: return "keeping station";
        case Halt::MotorsOff: return "motors off, and free to drift";
        case Halt::AtRest: return "seen at rest";
        case Halt::InOtherHands: return "not under Transect's command";
        case Halt::InFailsafe: break;
    }
    return "following its own failsafe";
}

bool isInDoubt(Halt halt) {
    return halt == Halt::Unconfirmed || halt == Halt::InFailsafe;
}

}  // namespace transect
