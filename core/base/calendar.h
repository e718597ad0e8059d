#pragma once

#include <chrono>

#include "core/base/numbers.h"

namespace transect {

constexpr double kDayS = 86400;

/// Seconds from 1970 to a date's midnight; NaN if there is no such date.
inline double secondsAtDate(int year, int month, int day) {
    if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) return kNoValue;
    const std::chrono::year_month_day date = std::chrono::year(year) / month / day;
    return date.ok() ? kDayS * real(std::chrono::sys_days(date).time_since_epoch().count())
                     : kNoValue;
}

/// The time of day `clock_s` on whichever day puts it nearest to `near_s`.
inline double nearestTimeOfDay(double clock_s, double near_s) {
    return clock_s + kDayS * std::round((near_s - clock_s) / kDayS);
}

/// Seconds since 1970, by this computer's clock.
inline double utcNowS() {
    const auto since_1970 = std::chrono::system_clock::now().time_since_epoch();
    return std::chrono::duration<double>(since_1970).count();
}

/// Whether a time counts from 1970, and not from the start of a survey or of a vehicle.
inline bool isUtc(double time_s) {
    // 1979, which is before any survey with satellite fixes, and the year 9000.
    constexpr double kEarliestS = 3e8;
    constexpr double kLatestS = 2.2e11;
    return time_s > kEarliestS && time_s < kLatestS;
}

}  // namespace transect
