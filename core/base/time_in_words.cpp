#include "core/base/time_in_words.h"

#include <fmt/format.h>

#include <cmath>

namespace transect {

std::string timeInWords(double seconds) {
    constexpr double kMostSeconds = 90;
    constexpr double kMostMinutes = 90;
    constexpr double kMostHours = 72;
    if (seconds < kMostSeconds) return fmt::format("{:.0f} s", seconds);
    const double minutes = std::round(seconds / 60);
    if (minutes < kMostMinutes) return fmt::format("{:.0f} min", minutes);
    const double hours = std::floor(minutes / 60);
    if (hours < kMostHours) return fmt::format("{:.0f} h {:.0f} min", hours, minutes - 60 * hours);
    return fmt::format("{:.0f} days", hours / 24);
}

}  // namespace transect
