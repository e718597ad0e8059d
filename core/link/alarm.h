#pragma once

namespace transect {

enum class Alarm {
    LinkLost,
    FixLost,
    EstimateFailed,
    SensorSilent,
    LowBattery,
    ShallowWater,
    OutsideFence,
    TooClose,
    Stalled,
    NoTurningRoom,
    Disarmed,
    CommandRefused,
    CommandUnanswered,
    Failsafe,
    PilotInControl,
    ModeChangedUnseen,
};

const char* alarmText(Alarm alarm);

/// What is known of a robot that is not being driven.
enum class Halt {
    /// It is being driven, or has not been asked to stop.
    NotAsked,
    /// A person steers it, so it cannot be asked.
    NotCommanded,
    Unconfirmed,
    KeepingStation,
    MotorsOff,
    /// Its link confirms nothing, but its fixes stand still.
    AtRest,
    InOtherHands,
    InFailsafe,
};

const char* haltText(Halt halt);
/// Whether it was asked to hold, and has not been seen to do so or to be taken over by a person.
bool isInDoubt(Halt halt);

}  // namespace transect
