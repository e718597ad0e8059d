#include "core/link/safeguards.h"

namespace transect {

const char* reactionText(Reaction reaction) {
    switch (reaction) {
        case Reaction::Nothing: return "does nothing about it";
        case Reaction::DrivesHome: return "drives straight to where it was armed";
        case Reaction::CutsMotors: return "cuts its motors and drifts";
        case Reaction::RetracesOrDrivesHome:
            return "retraces its track, or else drives straight to where it was armed";
        case Reaction::RetracesOrCutsMotors:
            return "retraces its track, or else cuts its motors and drifts";
        case Reaction::Disarms: return "disarms and drifts";
        case Reaction::KeepsStation: return "keeps station";
        case Reaction::Unknown: break;
    }
    return "does something that Transect does not know";
}

}  // namespace transect
