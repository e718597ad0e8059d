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

}  // namespace transect
