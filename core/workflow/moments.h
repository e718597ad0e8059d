#pragma once

#include "core/io/survey.h"
#include "core/model/inputs.h"

namespace transect {

struct FittedSurvey;

/// In seconds since 1970 where that is known, and else by the file's own clock.
inline double momentOf(const SurveyPoint& sample) {
    return std::isnan(sample.utc_s) ? sample.time_s : sample.utc_s;
}

/// Whether all have times that can be compared, which those of two files that each begin at 0
/// cannot.
bool shareOneClock(const std::vector<SurveyPoint>& samples);

/// "2024-06-01 10:00:00 UTC", or "750 s" by a clock that has no date.
std::string formatMoment(double time_s);

/// "2024-06-01 10:00:00 UTC, 2 m deep", or as much of that as applies.
std::string describeSlice(const Slice& slice);

/// The moments and the depths that a survey's samples span. NaN where they have none.
struct SliceRange {
    Slice first;
    Slice last;

    static SliceRange of(std::span<const Observation> samples);
    /// With as much time after the last sample as a view offers to forecast.
    SliceRange withForecast() const {
        constexpr double kForecastShare = 0.15;
        return {first, {last.time_s + kForecastShare * (last.time_s - first.time_s), last.depth_m}};
    }
};

/// Sets a fitted survey's map to a moment, as a date or as seconds, and to a depth, and says which
/// they are. Either may be left out. Throws if the samples cannot tell of them.
void chooseSlice(FittedSurvey& survey, const std::string& when, std::optional<double> layer_m);

}  // namespace transect
