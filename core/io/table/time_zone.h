#pragma once

#include <optional>
#include <string_view>

namespace date {
class time_zone;
}

namespace transect {

/// Seconds east of Greenwich, of "Z", "+02:00", "UTC-4" or a usual abbreviation such as "EDT".
std::optional<double> offsetOfZone(std::string_view text);

/// That of a zone which a heading names, as "Date Time, GMT-04:00" and "time_utc" do.
std::optional<double> offsetNamedIn(std::string_view heading);

class TimeZone {
public:
    explicit TimeZone(double offset_s) : offset_s_(offset_s) {}
    /// An offset, or a name such as Europe/Oslo. Throws if it is neither.
    explicit TimeZone(std::string_view name);

    /// The hour in which the clocks go back comes twice. It is the first, unless that would be
    /// earlier than the reading before.
    double toUtc(double local_s, double previous_utc_s) const;

private:
    double offset_s_ = 0;
    const date::time_zone* rules_ = nullptr;
};

}  // namespace transect
