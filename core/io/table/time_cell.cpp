#include "core/io/table/time_cell.h"

#include <array>

#include "core/base/calendar.h"
#include "core/base/text.h"
#include "core/io/table/number_cell.h"
#include "core/io/table/time_zone.h"

namespace transect {
namespace {

class Scanner {
public:
    explicit Scanner(std::string_view text) : rest_(text) {}

    bool done() const { return rest_.empty(); }
    std::string_view rest() const { return rest_; }
    bool take(std::string_view word) {
        if (!rest_.starts_with(word)) return false;
        rest_.remove_prefix(word.size());
        return true;
    }
    void skip(std::string_view characters) { span(characters); }
    std::string_view digits() { return span("0123456789"); }
    std::string_view letters() { return span("abcdefghijklmnopqrstuvwxyz"); }
    /// Whether the next digits are an hour, or a stopwatch's minutes.
    bool atClock() const {
        const std::size_t end = rest_.find_first_not_of("0123456789");
        return end <= 3 && rest_[end] == ':';
    }

private:
    std::string_view span(std::string_view characters) {
        const std::string_view found = rest_.substr(0, rest_.find_first_not_of(characters));
        rest_.remove_prefix(found.size());
        return found;
    }

    std::string_view rest_;
};

int toInt(std::string_view digits) {
    return floorToInt(parseNumber(digits).value_or(-1));
}

int monthNamed(std::string_view word) {
    const std::size_t at =
        word.size() < 3
            ? 1
            : std::string_view("janfebmaraprmayjunjulaugsepoctnovdec").find(word.substr(0, 3));
    return at != std::string_view::npos && at % 3 == 0 ? static_cast<int>(at / 3) + 1 : 0;
}

bool scanDate(Scanner& in, TimeCell& cell) {
    std::vector<std::string_view> numbers;
    int month = 0;
    bool dotted = false;
    while (numbers.size() + (month > 0 ? 1 : 0) < 3) {
        in.skip(" ,/-");
        dotted = in.take(".") || dotted;
        in.skip(" ");
        if (const std::string_view digits = in.digits(); !digits.empty()) {
            numbers.push_back(digits);
        } else if (const std::string_view word = in.letters(); month == 0 && monthNamed(word) > 0) {
            month = monthNamed(word);
        } else if (!numbers.empty() || word.size() < 3) {
            return false;  // Only a weekday may come first.
        }
    }
    const bool year_first = numbers.front().size() == 4;
    const std::string_view year = year_first ? numbers.front() : numbers.back();
    if (year.size() != 2 && year.size() != 4) return false;
    cell.year = toInt(year) + (year.size() == 4 ? 0 : toInt(year) < 70 ? 2000 : 1900);
    if (month > 0) {
        cell.first = month;
        cell.second = toInt(numbers[year_first ? 1 : 0]);
    } else if (year_first || dotted) {
        cell.first = toInt(numbers[1]);
        cell.second = toInt(numbers[year_first ? 2 : 0]);
    } else {
        cell.first = toInt(numbers[0]);
        cell.second = toInt(numbers[1]);
        cell.ordered = false;
    }
    return cell.year > 0 && cell.first >= 1 && cell.first <= 31 && cell.second >= 1 &&
           cell.second <= 31;
}

bool scanClock(Scanner& in, TimeCell& cell) {
    int hour = toInt(in.digits());
    if (!in.take(":")) return false;
    const int minute = toInt(in.digits());
    cell.has_two_parts = !in.take(":");
    double second = cell.has_two_parts ? 0 : toInt(in.digits());
    double fraction = 0;
    if (in.take(".") || in.take(","))
        fraction = parseNumber(fmt::format("0.{}", in.digits())).value_or(0);
    second += cell.has_two_parts ? 60 * fraction : fraction;
    in.skip(" ");
    if (hour < 0 || minute < 0 || minute > 59 || second < 0 || second >= 61) return false;
    if (in.done())
        cell.span_s = (3600.0 * hour + 60.0 * minute + second) / (cell.has_two_parts ? 60 : 1);
    if (hour > 24) return in.done();
    if (in.take("pm")) hour = hour % 12 + 12;
    if (in.take("am")) hour %= 12;
    in.skip(" ");
    const std::optional<double> offset_s = offsetOfZone(in.rest());
    if (offset_s) in.take(in.rest());
    cell.has_zone = offset_s.has_value();
    cell.clock_s = 3600.0 * hour + 60.0 * minute + second - offset_s.value_or(0);
    return true;
}

/// As 20250621090000 is.
bool isPackedDate(double number) {
    return number > 1.9e13 && number < 2.1e13;
}

/// The seconds in the unit that a heading ends in, or else 1.
double secondsInUnitOf(const std::string& heading) {
    const auto endsIn = [&](std::string_view unit) {
        return heading.ends_with(fmt::format("({})", unit)) ||
               heading.ends_with(fmt::format("[{}]", unit)) ||
               heading.ends_with(fmt::format("_{}", unit));
    };
    if (endsIn("ms")) return 1e-3;
    if (endsIn("us")) return 1e-6;
    if (endsIn("min")) return 60;
    return endsIn("h") ? 3600 : 1;
}

/// A bare number as seconds, judged by its size or else by its heading, whose unit is `unit_s`.
double secondsOfNumber(double number, const std::string& heading, double unit_s,
                       double day_zero_s) {
    if (isPackedDate(number)) {
        const auto part = [&](double power) { return floorToInt(std::fmod(number / power, 100)); };
        return secondsAtDate(floorToInt(number / 1e10), part(1e8), part(1e6)) + 3600.0 * part(1e4) +
               60.0 * part(1e2) + std::fmod(number, 100);
    }
    for (const double unit : {1e9, 1e6, 1e3, 1.0}) {
        if (number > 3e8 * unit) return number / unit;
    }
    if (number > 20'000 && number < 80'000 && heading.find("date") != std::string::npos)
        return day_zero_s + number * kDayS;  // A spreadsheet's days.
    return number * unit_s;
}

}  // namespace

TimeCell parseTime(std::string_view text) {
    TimeCell cell;
    cell.number = parseCell(text).value;
    if (!std::isnan(cell.number) || text.size() > 64) return cell;
    const std::string lower = lowercase(trimmed(text));
    Scanner in(lower);
    if (!in.atClock() && !scanDate(in, cell)) return {};
    in.skip(" ,t_");
    if (!in.done() && !scanClock(in, cell)) return {};
    // A date may be written with a midnight of its own, and have its time in the next column.
    if (cell.hasDate() && cell.clock_s == 0 && in.atClock() && !scanClock(in, cell)) return {};
    return in.done() ? cell : TimeCell();
}

double parseIsoTime(std::string_view text) {
    const TimeCell cell = parseTime(text);
    return secondsAtDate(cell.year, cell.first, cell.second) + cell.clock_s;
}

std::vector<double> TimeColumn::seconds(bool day_first, const std::string& heading) const {
    std::vector<double> result;
    result.reserve(cells_.size());
    const double unit_s = secondsInUnitOf(heading);
    double last = kNoValue;
    for (const TimeCell& cell : cells_) {
        double time_s = cell.clock_s;
        if (cell.hasSpan() && !cell.hasClock()) {
            // No day has so many hours.
            time_s = cell.hasDate() || cell.has_two_parts ? kNoValue : cell.span_s;
        } else if (cell.hasDate()) {
            const bool swap = day_first && !cell.ordered;
            time_s = secondsAtDate(cell.year, swap ? cell.second : cell.first,
                                   swap ? cell.first : cell.second) +
                     (cell.hasClock() ? cell.clock_s : 0);
        } else if (!cell.hasClock()) {
            time_s = secondsOfNumber(cell.number, heading, unit_s, day_zero_s_);
        } else if (!std::isnan(last)) {
            time_s = nearestTimeOfDay(cell.clock_s, last);
        }
        if (!std::isnan(time_s)) last = time_s;
        result.push_back(time_s);
    }
    return result;
}

bool TimeColumn::holdsMinutesAndSeconds(const std::string& heading, Findings& findings) const {
    // One or two may be slips of the pen.
    constexpr std::size_t kLeastPastADay = 3;
    const auto isShort = [](const TimeCell& cell) { return cell.hasSpan() && cell.has_two_parts; };
    const auto first = std::ranges::find_if(cells_, isShort);
    const auto says = [&](const char* words) { return heading.find(words) != std::string::npos; };
    if (first == cells_.end() || says("h:m")) return false;
    std::size_t count = 0;
    std::size_t with_fraction = 0;
    std::size_t past_a_day = 0;
    for (const TimeCell& cell : cells_) {
        if (!isShort(cell)) continue;
        ++count;
        with_fraction += std::abs(std::remainder(cell.span_s, 1)) > 1e-6 ? 1 : 0;
        past_a_day += cell.hasClock() ? 0 : 1;
    }
    const bool is_sure = says("m:s") || says("min:s") || 4 * with_fraction > count ||
                         past_a_day >= std::min(kLeastPastADay, count);
    // A stopwatch starts from nothing, and a survey seldom starts at midnight.
    constexpr double kLatestStartS = 10;
    const bool starts_at_zero =
        first == cells_.begin() && !first->hasDate() && first->span_s <= kLatestStartS;
    if (!is_sure && !starts_at_zero) return false;
    if (first->hasDate()) {
        findings.push_back({"minutes_and_seconds",
                            "The times are minutes and seconds with no hour, so their dates are "
                            "not used."});
    } else {
        findings.push_back({"minutes_and_seconds",
                            is_sure ? "The times are read as minutes and seconds."
                                    : "The times start from zero, and are read as minutes and "
                                      "seconds. For hours and minutes, put hh:mm in their heading.",
                            is_sure ? Gravity::Note : Gravity::Warning});
    }
    return true;
}

std::vector<double> TimeColumn::spans() const {
    constexpr double kHourS = 3600;
    std::vector<double> result;
    double hours_s = 0;
    double last = kNoValue;
    for (const TimeCell& cell : cells_) {
        // A spreadsheet leaves the hour off, so that 59:59 is followed by 00:00.
        if (last < kHourS && cell.span_s < last - kHourS / 2) hours_s += kHourS;
        if (cell.hasSpan()) last = cell.span_s;
        result.push_back(hours_s + cell.span_s);
    }
    return result;
}

std::vector<double> TimeColumn::utcTimes(const ReadingOptions& options, const std::string& heading,
                                         Survey& survey) const {
    std::vector<double> times = resolve(options, heading, survey.findings);
    const std::optional<double> named_s = offsetNamedIn(heading);
    const bool is_given = !options.zone.empty();
    // The user's word counts for more than a heading's, which a logger may never have been told.
    const TimeZone zone = is_given ? TimeZone(options.zone) : TimeZone(named_s.value_or(0));
    double previous_s = kNoValue;
    for (std::size_t i = 0; i < times.size(); ++i) {
        const TimeCell& cell = cells_[i];
        const bool counts_from_1970 = cell.isEpoch() && !isPackedDate(cell.number);
        if (cell.has_zone || counts_from_1970 || !isUtc(times[i])) continue;
        times[i] = zone.toUtc(times[i], previous_s);
        previous_s = times[i];
        survey.has_unzoned_times = is_given || !named_s;
    }
    return times;
}

std::vector<double> TimeColumn::resolve(const ReadingOptions& options, const std::string& heading,
                                        Findings& findings) const {
    // No sounder pings 500 times a second, and no gauge is read more than once.
    const double least_step_s = options.is_time_series ? 1 : 0.002;
    const DateOrder order = options.date_order;
    const std::string hint = lowercase(heading);
    if (holdsMinutesAndSeconds(hint, findings)) return spans();
    const bool in_doubt = std::ranges::any_of(
        cells_, [](const TimeCell& cell) { return !cell.ordered && cell.first != cell.second; });
    if (const Spread bare = spreadOf(seconds(true, hint));
        bare.min > 30'000 && bare.max < 60'000 && bare.max > bare.min &&
        bare.max - bare.min < std::max(1.0, least_step_s * real(bare.count - 1)) &&
        !std::isnan(cells_.front().number)) {
        findings.push_back(
            {"spreadsheet_days",
             fmt::format("The numbers under {} are too close to be seconds, and are read as a "
                         "spreadsheet's days.",
                         inQuotes(heading)),
             Gravity::Note});
        return seconds(true, "date");
    }
    if (order != DateOrder::Auto || !in_doubt) return seconds(order == DateOrder::DayFirst, hint);

    // The right order leaves no impossible dates, and makes the shorter survey.
    std::vector<double> day_first = seconds(true, hint);
    std::vector<double> month_first = seconds(false, hint);
    const Spread days = spreadOf(day_first);
    const Spread months = spreadOf(month_first);
    const bool says_day = hint.find("dd") < hint.find("mm") && hint.find("mm") != std::string::npos;
    const bool says_month =
        hint.find("mm") < hint.find("dd") && hint.find("dd") != std::string::npos;
    bool use_days = !says_month;
    if (days.count != months.count) {
        use_days = days.count > months.count;
        if (use_days ? says_month : says_day)
            findings.push_back(
                {"date_order",
                 fmt::format("The heading {} does not fit the dates, which are read {} first.",
                             inQuotes(heading), use_days ? "day" : "month")});
    } else {
        const double longer_by_days = (days.max - days.min) - (months.max - months.min);
        if (longer_by_days != 0) use_days = longer_by_days < 0;
        if (!(use_days ? says_day : says_month)) {
            findings.push_back(
                {"date_order",
                 fmt::format(
                     "The dates could have the day or the month first, and are read {} first.",
                     use_days ? "day" : "month"),
                 Gravity::Warning,
                 use_days ? Remedy{"dates", "mdy", "read the month first"}
                          : Remedy{"dates", "dmy", "read the day first"}});
        }
    }
    return use_days ? day_first : month_first;
}

}  // namespace transect
