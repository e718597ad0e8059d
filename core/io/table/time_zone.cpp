#include "core/io/table/time_zone.h"

// Debian's build reads the system's own rules, and its header must be told so.
#define USE_OS_TZDB 1
#include <date/tz.h>

#include <map>

#include "core/base/error.h"
#include "core/base/numbers.h"
#include "core/base/text.h"

namespace transect {
namespace {

constexpr double kZoneHourS = 3600;

/// Several countries share some of these. The American meaning is the one that gauges use.
const std::map<std::string, double, std::less<>> kHoursOfZones{
    {"z", 0},    {"utc", 0},   {"gmt", 0},   {"est", -5},  {"edt", -4},  {"cst", -6},  {"cdt", -5},
    {"mst", -7}, {"mdt", -6},  {"pst", -8},  {"pdt", -7},  {"akst", -9}, {"akdt", -8}, {"hst", -10},
    {"ast", -4}, {"adt", -3},  {"bst", 1},   {"cet", 1},   {"cest", 2},  {"eet", 2},   {"eest", 3},
    {"jst", 9},  {"aest", 10}, {"aedt", 11}, {"nzst", 12}, {"nzdt", 13}};

/// Of "+2", "-0400" or "+05:30".
std::optional<double> signedOffset(std::string_view text) {
    constexpr double kMostHours = 14;
    if (text.find_first_of("+-") != 0) return std::nullopt;
    const double sign = text.front() == '-' ? -1 : 1;
    const std::string_view digits = text.substr(1);
    if (digits.find_first_not_of("0123456789:") != std::string_view::npos) return std::nullopt;
    const std::size_t colon = digits.find(':');
    const bool has_minutes = colon != std::string_view::npos || digits.size() == 4;
    const std::optional<double> hours = parseNumber(
        digits.substr(0, has_minutes ? std::min<std::size_t>(colon, 2) : digits.size()));
    const std::optional<double> minutes =
        has_minutes && digits.size() > 3 ? parseNumber(digits.substr(digits.size() - 2)) : 0;
    if (!hours || !minutes || *hours > kMostHours || *minutes >= 60) return std::nullopt;
    return sign * (*hours * kZoneHourS + *minutes * 60);
}

}  // namespace

std::optional<double> offsetOfZone(std::string_view text) {
    std::string lower = lowercase(text);
    std::erase(lower, ' ');
    if (const auto known = kHoursOfZones.find(lower); known != kHoursOfZones.end())
        return known->second * kZoneHourS;
    const bool counts_from_name = lower.starts_with("utc") || lower.starts_with("gmt");
    return signedOffset(std::string_view(lower).substr(counts_from_name ? 3 : 0));
}

std::optional<double> offsetNamedIn(std::string_view heading) {
    const std::string lower = lowercase(heading);
    for (const char* name : {"utc", "gmt"}) {
        const std::size_t at = lower.find(name);
        if (at == std::string::npos) continue;
        const std::size_t end = lower.find_first_not_of("0123456789:+- ", at + 3);
        return offsetOfZone(lower.substr(at, end - at)).value_or(0);
    }
    // Capitals alone, since "est" is also short for an estimate, and "z" is a coordinate.
    std::string word;
    for (const char c : std::string(heading) + " ") {
        if (c >= 'A' && c <= 'Z') {
            word += c;
        } else if (word.size() > 1 && offsetOfZone(word)) {
            return offsetOfZone(word);
        } else {
            word.clear();
        }
    }
    return std::nullopt;
}

TimeZone::TimeZone(std::string_view name) {
    if (const std::optional<double> offset_s = offsetOfZone(name)) {
        offset_s_ = *offset_s;
        return;
    }
    try {
        rules_ = date::locate_zone(std::string(trimmed(name)));
    } catch (const std::runtime_error&) {
        fail("{} is no time zone; give an offset such as +02:00, or a name such as Europe/Oslo",
             inQuotes(name));
    }
}

double TimeZone::toUtc(double local_s, double previous_utc_s) const {
    if (!rules_) return local_s - offset_s_;
    const date::local_seconds local{std::chrono::seconds(std::llround(std::floor(local_s)))};
    const date::local_info info = rules_->get_info(local);
    const double first_s = local_s - real(info.first.offset.count());
    const bool is_second = info.result == date::local_info::ambiguous && first_s < previous_utc_s;
    return is_second ? local_s - real(info.second.offset.count()) : first_s;
}

}  // namespace transect
