#include "core/io/geodata/netcdf_units.h"

#include <udunits2.h>

#include <map>
#include <mutex>
#include <regex>

#include "core/base/calendar.h"
#include "core/base/text.h"
#include "core/io/table/time_cell.h"

namespace transect::netcdf {
namespace {

/// No unit is longer, and so no pattern below is ever tried on a huge text.
constexpr std::size_t kLongestUnit = 200;

/// What a number in one unit is in another. Nothing if either is unknown, or they do not match.
std::optional<double> converted(double number, const std::string& from, const std::string& to) {
    // UDUNITS keeps the state of its parser in globals.
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    static ut_system* const system = [] {
        ut_set_error_message_handler(ut_ignore);
        return ut_read_xml(nullptr);
    }();
    if (!system)
        fail(
            "the units of a NetCDF file cannot be read, since the tables of UDUNITS-2 are missing");
    if (from.empty() || from.size() > kLongestUnit) return std::nullopt;
    using Unit = std::unique_ptr<ut_unit, decltype(&ut_free)>;
    const Unit source(ut_parse(system, from.c_str(), UT_UTF8), ut_free);
    const Unit target(ut_parse(system, to.c_str(), UT_UTF8), ut_free);
    if (!source || !target) return std::nullopt;
    const std::unique_ptr<cv_converter, decltype(&cv_free)> converter(
        ut_get_converter(source.get(), target.get()), cv_free);
    if (!converter) return std::nullopt;
    return cv_convert_double(converter.get(), number);
}

/// The step and the start of "days since 1950-01-01".
std::pair<std::string, std::string> stepAndStart(const std::string& unit) {
    static const std::regex kParts(R"((.+?) +(?:since|after|from|ref|@) +(.+))", std::regex::icase);
    std::smatch parts;
    if (unit.size() > kLongestUnit || !std::regex_match(unit, parts, kParts)) return {unit, ""};
    return {parts.str(1), std::string(trimmed(parts.str(2)))};
}

/// The start of an axis, in a calendar that is still to be applied.
struct AxisStart {
    int year = 0;
    int month = 1;
    int day = 1;
    /// From that day's midnight in UTC.
    double clock_s = 0;
};

std::optional<AxisStart> parseStart(const std::string& text) {
    // UDUNITS makes some date of nearly anything, so the date's shape is checked here.
    static const std::regex kShape(
        R"((-?\d{1,4})-(0?[1-9]|1[0-2])(?:-([0-2]?\d|3[01]))?(?:[ t]+(\d.*?))? *(?:z|utc|gmt)?)");
    const std::string lower = lowercase(text);
    std::smatch parts;
    if (std::regex_match(lower, parts, kShape)) {
        const std::optional<double> clock_s = converted(
            0, std::string(trimmed("s since 1970-01-01 " + parts.str(4))), "s since 1970-01-01");
        if (!clock_s) return std::nullopt;
        return AxisStart{std::stoi(parts.str(1)), std::stoi(parts.str(2)),
                         parts[3].matched ? std::stoi(parts.str(3)) : 1, *clock_s};
    }
    // Ferret writes 01-JAN-1901.
    const TimeCell cell = parseTime(text);
    if (!cell.hasDate() || !cell.ordered || cell.first > 12) return std::nullopt;
    return AxisStart{cell.year, cell.first, cell.second, cell.hasClock() ? cell.clock_s : 0};
}

/// Seconds from 1970. A day that the month lacks runs on into the next.
double gregorianMidnightS(int year, int month, int day) {
    const std::chrono::sys_days first = std::chrono::year(year) / month / 1;
    return kDayS * real(first.time_since_epoch().count() + day - 1);
}

int daysBeforeMonth(int month, int year_days) {
    if (year_days == 360) return 30 * (month - 1);
    const int like_year = year_days == 366 ? 2000 : 2001;
    return roundToInt(
        (gregorianMidnightS(like_year, month, 1) - gregorianMidnightS(like_year, 1, 1)) / kDayS);
}

double julianMidnightS(const AxisStart& start) {
    // The two calendars agree from March 200 to February 300.
    constexpr int kSharedLeapYear = 204;
    const int years = start.year - kSharedLeapYear;
    const double days = 365.0 * years + std::ceil(years / 4.0) +
                        daysBeforeMonth(start.month, years % 4 == 0 ? 366 : 365) + start.day - 1;
    return gregorianMidnightS(kSharedLeapYear, 1, 1) + kDayS * days;
}

/// Nothing in a calendar that is not of the real world.
std::optional<double> realMidnightS(const AxisStart& start, const std::string& calendar) {
    if (calendar == "julian") return julianMidnightS(start);
    const bool is_standard = calendar.empty() || calendar == "standard" || calendar == "gregorian";
    // The standard calendar has no year 0, but MATLAB's day numbers start in it.
    if (is_standard && start.year != 0)
        return converted(0, fmt::format("s since {}-{}-{}", start.year, start.month, start.day),
                         "s since 1970-01-01");
    if (is_standard || calendar == "proleptic_gregorian" || calendar == "utc" || calendar == "tai")
        return gregorianMidnightS(start.year, start.month, start.day);
    return std::nullopt;
}

}  // namespace

std::optional<double> sizeIn(const std::string& unit, const std::string& wanted) {
    // Spellings that are common in files, and that UDUNITS lacks or takes for something else.
    static const std::map<std::string, std::string> kSpellings{
        {"kn", "knot"},    {"ms-1", "m/s"}, {"cms-1", "cm/s"}, {"mps", "m/s"},
        {"mph", "mile/h"}, {"hrs", "h"},    {"mins", "min"}};
    const std::string lower = lowercase(trimmed(unit));
    const std::string& spelled = kSpellings.contains(lower) ? kSpellings.at(lower) : lower;
    const std::optional<double> one = converted(1, spelled, wanted);
    // UDUNITS also converts a unit to its reciprocal, such as hertz to seconds.
    return one && converted(2, spelled, wanted) > one ? one : std::nullopt;
}

bool countsFromMoment(const std::string& unit) {
    const auto [step, start] = stepAndStart(unit);
    // A height may be in "m from the bed".
    return !start.empty() &&
           (lowercase(unit).find(" since ") != std::string::npos || sizeIn(step, "s").has_value());
}

TimeScale::TimeScale(const std::string& unit, const std::string& calendar)
    : step_s_(sizeIn(stepAndStart(unit).first, "s").value_or(kNoValue)) {
    static const std::map<std::string, int> kModelYears{
        {"noleap", 365}, {"365_day", 365}, {"all_leap", 366}, {"366_day", 366}, {"360_day", 360}};
    const std::optional<AxisStart> start = parseStart(stepAndStart(unit).second);
    if (!start || std::isnan(step_s_)) return;
    const std::string name = lowercase(trimmed(calendar));
    if (kModelYears.contains(name)) {
        model_year_days_ = kModelYears.at(name);
        const int days = model_year_days_ * start->year +
                         daysBeforeMonth(start->month, model_year_days_) + start->day - 1;
        start_s_ = kDayS * days + start->clock_s;
        is_dated_ = true;
        // UDUNITS's month and year are those of the sun.
        if (step_s_ == sizeIn("month", "s")) step_s_ = kDayS * model_year_days_ / 12;
        if (step_s_ == sizeIn("year", "s")) step_s_ = kDayS * model_year_days_;
    } else if (const std::optional<double> midnight_s = realMidnightS(*start, name)) {
        start_s_ = *midnight_s + start->clock_s;
        is_dated_ = true;
    }
}

double TimeScale::secondsAt(double number) const {
    const double seconds = start_s_ + step_s_ * number;
    if (model_year_days_ == 0) return seconds;
    const double year_s = kDayS * model_year_days_;
    const double year = std::floor(seconds / year_s);
    constexpr double kLastYear = 9999;
    if (!(std::abs(year) <= kLastYear)) return kNoValue;
    const double in_year_s = seconds - year * year_s;
    int month = 12;
    while (month > 1 && kDayS * daysBeforeMonth(month, model_year_days_) > in_year_s) --month;
    const double in_month_s = in_year_s - kDayS * daysBeforeMonth(month, model_year_days_);
    return gregorianMidnightS(floorToInt(year), month, 1) + in_month_s;
}

}  // namespace transect::netcdf
