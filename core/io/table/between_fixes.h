#pragma once

#include "core/io/survey.h"
#include "core/protocol/fix_track.h"

namespace transect {

/// Places a table's rows that have a time but no fix, between the rows that have both.
class BetweenFixes {
public:
    BetweenFixes(const std::vector<SurveyPoint>& fixes, bool geographic);

    /// Nothing if no two fixes of that robot lie closely around the time.
    std::optional<Point> at(int robot, double time_s) const;

private:
    std::map<int, FixTrack> tracks_;
};

}  // namespace transect
