#pragma once

#include "core/model/cleaning/coarse_field.h"
#include "core/model/cleaning/track_filter.h"

namespace transect {

/// With more than this share of locked readings, a sensor is known to lock.
constexpr double kLeastLockedShare = 0.025;

/// All that is learned of a survey's field and its sensors.
struct Habits {
    Surveyed surveyed;
    Liveliness liveliness;
    FalseKinds kinds;
    /// The chance that a true reading is followed by a false one.
    double rate = 0.01;
    /// The share of new false readings that come straight after another.
    double anew_share = 0.45;
    /// The chance that a run of second echoes ends at the next reading.
    double echo_end_chance = 0.2;
    /// The share of readings that are false, and yet follow on from the one before.
    double locked_share = 0;
    /// A value that is nearly always false. NaN if there is none.
    double code = kNoValue;

    bool isCode(double value) const { return std::abs(value - code) <= surveyed.codeWidth(); }
};

/// Weighs all ways to split a trail into true and false pings, and sets their chances. A ping's
/// field is its value if it is true, half of that if it is a second echo, and else NaN.
void weighTrail(Trail& trail, const Habits& habits, const CoarseField& coarse);

}  // namespace transect
