#pragma once

#include "core/io/survey.h"

namespace transect {

/// Another channel's value at each sample: that of the same row, or in a log the robot's latest.
class OtherChannel {
public:
    explicit OtherChannel(const Survey& other)
        : by_row_(other.channels_share_rows), readings_(other.samples) {
        if (!by_row_) std::ranges::stable_sort(readings_, {}, momentOf);
    }

    /// NaN where it has none.
    double at(const SurveyPoint& sample) const {
        if (by_row_) {
            const auto found =
                std::ranges::lower_bound(readings_, sample.row, {}, &SurveyPoint::row);
            return found != readings_.end() && found->row == sample.row ? found->value : kNoValue;
        }
        const auto first =
            std::ranges::lower_bound(readings_, sample.robot, {}, &SurveyPoint::robot);
        if (first == readings_.end() || first->robot != sample.robot) return kNoValue;
        const auto after = std::ranges::upper_bound(readings_, momentOf(sample), {}, momentOf);
        return after == first ? first->value : std::prev(after)->value;
    }

private:
    static std::pair<int, double> momentOf(const SurveyPoint& reading) {
        return {reading.robot, reading.time_s};
    }

    bool by_row_;
    std::vector<SurveyPoint> readings_;
};

}  // namespace transect
