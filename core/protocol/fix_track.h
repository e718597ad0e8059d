#pragma once

#include <variant>

#include "core/geo/point.h"

namespace transect {

/// A vehicle's fixes in time order, between which its readings are placed.
class FixTrack {
public:
    struct Entry {
        double time_s = 0;
        Point position;
        bool valid = true;
    };
    enum class Refusal { NoFix, Stale };

    FixTrack(std::vector<Entry> entries, bool geographic);

    /// A reading is placed between two valid fixes that are close in time, or at one that is all
    /// but simultaneous. It is never carried across a gap or a report of no fix.
    std::variant<Point, Refusal> at(double time_s) const;

    /// Whether a time is from the first fix to the last.
    bool spans(double time_s) const {
        return !entries_.empty() && time_s >= entries_.front().time_s &&
               time_s <= entries_.back().time_s;
    }

    const std::vector<Entry>& entries() const { return entries_; }
    /// The usual time between fixes.
    double intervalS() const { return interval_s_; }

private:
    std::vector<Entry> entries_;
    bool geographic_;
    double interval_s_ = 1;
};

const char* reasonOf(FixTrack::Refusal refusal);

}  // namespace transect
