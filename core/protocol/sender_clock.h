#pragma once

#include <algorithm>
#include <deque>
#include <vector>

#include "core/base/numbers.h"

namespace transect {

/// A stamp that is further behind the newest than this is from a clock that has started again.
constexpr double kLongestOvertakingS = 5;

/// Turns the stamps of a sender that counts from its own start, such as a companion computer, into
/// the vehicle's time. The stamps keep their spacing, however unevenly the messages arrive.
class SenderClock {
public:
    /// `arrived_s` is the vehicle's time at which the message came.
    double timeOf(double stamp_s, double arrived_s) {
        constexpr std::size_t kLeadsKept = 50;
        constexpr double kLongestDelayS = 20;
        const double lead_s = arrived_s - stamp_s;
        const bool has_restarted =
            !leads_s_.empty() && std::abs(lead_s - leads_s_.back()) > kLongestDelayS;
        if (has_restarted || stamp_s < stamp_s_ - kLongestOvertakingS) leads_s_.clear();
        stamp_s_ = stamp_s;
        leads_s_.push_back(lead_s);
        if (leads_s_.size() > kLeadsKept) leads_s_.pop_front();
        // The promptest messages show the offset. The very least would follow the vehicle's own
        // worst delay instead.
        std::vector<double> sorted(leads_s_.begin(), leads_s_.end());
        std::ranges::sort(sorted);
        return stamp_s + sorted[sorted.size() / 10];
    }

private:
    double stamp_s_ = -kInfinity;
    /// How far the vehicle's time was ahead of the latest stamps.
    std::deque<double> leads_s_;
};

}  // namespace transect
