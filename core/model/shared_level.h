#pragma once

#include "core/gp/model.h"

namespace transect {

/// How much deeper than on average all soundings read at each time, as from a tide or a reservoir
/// that fills. By default they never do.
struct SharedLevel {
    /// In order, with straight lines between.
    std::vector<double> times_s;
    std::vector<double> heights;

    bool empty() const { return times_s.empty(); }
    /// 0 outside its times, and for a reading that has none.
    double at(double time_s) const;
    double range() const {
        return empty() ? 0 : std::ranges::max(heights) - std::ranges::min(heights);
    }
};

/// The level that makes passes at different times agree on one bed. It is empty unless the readings
/// are far likelier with it. Of `prior`, only the shape matters and not the size.
SharedLevel learnSharedLevel(const Prior& prior, std::span<const Observation> readings);

}  // namespace transect
