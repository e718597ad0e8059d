#pragma once

#include "core/io/survey.h"
#include "core/io/table/converted_table.h"

namespace transect {

/// What one cell says of the time.
struct TimeCell {
    /// 0 where there is no date.
    int year = 0;
    /// Month and day if `ordered`; else as written, in an order still to be judged.
    int first = 0;
    int second = 0;
    bool ordered = true;
    /// Seconds since midnight, in UTC if the cell names its zone.
    double clock_s = kNoValue;
    /// A bare number.
    double number = kNoValue;
    bool has_zone = false;
    /// Whether its clock has only two parts, which may be hours and minutes, or minutes and
    /// seconds.
    bool has_two_parts = false;
    /// The seconds that a stopwatch would mean by its clock, as in 75:10.5 or 26:00:00.
    double span_s = kNoValue;

    bool hasDate() const { return year != 0; }
    bool hasClock() const { return !std::isnan(clock_s); }
    bool hasSpan() const { return !std::isnan(span_s); }
    bool isEpoch() const { return number > 3e8; }
};

TimeCell parseTime(std::string_view text);

/// Seconds since 1970 of an ISO 8601 time; NaN if it is none.
double parseIsoTime(std::string_view text);

/// A column's times, whose order of day and month is judged from them all.
class TimeColumn {
public:
    explicit TimeColumn(double day_zero_s = kUsualDayZeroS) : day_zero_s_(day_zero_s) {}

    void add(std::string_view text) {
        cells_.push_back(text.empty() ? TimeCell() : parseTime(text));
    }

    /// Seconds, NaN where a cell has no time. `heading` may hint at a unit, an order or a zone.
    /// What there is to say of them goes into `survey`.
    std::vector<double> utcTimes(const ReadingOptions& options, const std::string& heading,
                                 Survey& survey) const;

private:
    /// As they are written, whatever their zone.
    std::vector<double> resolve(const ReadingOptions& options, const std::string& heading,
                                Findings& findings) const;
    std::vector<double> seconds(bool day_first, const std::string& heading) const;

    bool holdsMinutesAndSeconds(const std::string& heading, Findings& findings) const;
    std::vector<double> spans() const;

    double day_zero_s_;
    std::vector<TimeCell> cells_;
};

}  // namespace transect
