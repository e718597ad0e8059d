#include "core/protocol/nmea.h"

#include <fmt/core.h>

#include <charconv>
#include <tuple>

#include "core/base/calendar.h"
#include "core/base/text.h"

namespace transect::nmea {
namespace {

constexpr double kMetresPerKnotSecond = 1852.0 / 3600;

unsigned checksumOf(std::string_view body) {
    unsigned sum = 0;
    for (const char c : body) sum ^= static_cast<unsigned char>(c);
    return sum;
}

/// Takes "*hh" off the end, and says whether it was right.
bool takeChecksum(std::string_view& body) {
    const std::size_t star = body.find('*');
    if (star == std::string_view::npos) return false;
    const std::string_view digits = body.substr(star + 1, 2);
    body = body.substr(0, star);
    unsigned given = 0;
    return digits.size() == 2 &&
           std::from_chars(digits.data(), digits.data() + 2, given, 16).ptr == digits.data() + 2 &&
           given == checksumOf(body);
}

std::string angleField(double angle_deg, int digits, const char* sides) {
    const long long micro_minutes = std::llround(std::abs(angle_deg) * 60e6);
    return fmt::format("{:0{}}{:09.6f},{}", micro_minutes / 60'000'000, digits,
                       real(micro_minutes % 60'000'000) / 1e6, sides[angle_deg < 0 ? 1 : 0]);
}

int twoDigits(std::string_view text, std::size_t at) {
    return text.size() < at + 2 ? -1 : floorToInt(parseNumber(text.substr(at, 2)).value_or(-1));
}
int fullYear(int year) {
    return year < 0 || year >= 100 ? year : year + (year < 80 ? 2000 : 1900);
}

/// Estimated, manual and simulated positions are not measured fixes.
bool isMeasured(std::string_view mode) {
    return mode.empty() || mode.find_first_of("NEMS") != 0;
}

/// 6 to 8 are estimated, manual and simulated. Many receivers give 9 for a fix corrected by SBAS.
bool isMeasuredQuality(double quality) {
    return (quality >= 1 && quality <= 5) || quality == 9;
}

/// GNS has a letter for each system of satellites, and any one of them may give the fix.
bool hasMeasuringSystem(std::string_view modes) {
    return modes.find_first_of("ADPRF") != std::string_view::npos;
}

/// In seconds. NaN for a sentence that has none.
double timeOfDayIn(const Sentence& s) {
    const bool begins_with_it =
        s.type == "GGA" || s.type == "GNS" || s.type == "RMC" || s.type == "ZDA";
    if (!begins_with_it && s.type != "GLL") return kNoValue;
    const std::string_view hhmmss = s.text(begins_with_it ? 0 : 4);
    const double seconds =
        hhmmss.size() < 6 ? kNoValue : parseNumber(hhmmss.substr(4)).value_or(kNoValue);
    const int hour = twoDigits(hhmmss, 0);
    const int minute = twoDigits(hhmmss, 2);
    if (!(seconds >= 0 && seconds < 61) || hour < 0 || hour > 23 || minute < 0 || minute > 59)
        return kNoValue;
    return 3600.0 * hour + 60.0 * minute + seconds;
}

/// Seconds from 1970 to its midnight. NaN for a sentence that has none.
double dateIn(const Sentence& s) {
    if (s.type == "RMC")
        return secondsAtDate(fullYear(twoDigits(s.text(8), 4)), twoDigits(s.text(8), 2),
                             twoDigits(s.text(8), 0));
    if (s.type != "ZDA") return kNoValue;
    return secondsAtDate(fullYear(floorToInt(std::fmax(s.number(3), -1))), floorToInt(s.number(2)),
                         floorToInt(s.number(1)));
}

/// The part of a jump in time that comes from GPS counting its weeks in ten bits.
double rolloverIn(double jump_s) {
    constexpr double kCycleS = 1024 * 7 * kDayS;
    // A logger may have been off for some days, but not for twenty years.
    constexpr double kLongestPauseS = 30 * kDayS;
    const double rest_s = std::remainder(jump_s, kCycleS);
    return std::abs(rest_s) < kLongestPauseS ? kCycleS * std::round(jump_s / kCycleS) : 0;
}

}  // namespace

std::string sentence(std::string_view body) {
    return fmt::format("${}*{:02X}\r\n", body, checksumOf(body));
}

std::string positionFields(Point lon_lat) {
    return angleField(lon_lat.y, 2, "NS") + "," + angleField(lon_lat.x, 3, "EW");
}

double Sentence::number(std::size_t i) const {
    return parseNumber(trimmed(text(i))).value_or(kNoValue);
}

Point Sentence::position(std::size_t first) const {
    const auto angle = [&](std::size_t i, std::string_view plus, std::string_view minus) {
        const double packed = number(i);
        const double minutes = std::fmod(packed, 100);
        if (!(packed >= 0 && minutes < 60) || (text(i + 1) != plus && text(i + 1) != minus))
            return kNoValue;
        return (text(i + 1) == plus ? 1 : -1) * (std::floor(packed / 100) + minutes / 60);
    };
    return {angle(first + 2, "E", "W"), angle(first, "N", "S")};
}

std::optional<Sentence> parse(std::string_view line) {
    // A later $ starts a new sentence after a broken one, unless the checksum covers it.
    std::string_view whole = trimmed(line.substr(line.find('$') + 1));
    const bool is_one = whole.find('*') != std::string_view::npos && takeChecksum(whole);
    const std::size_t dollar = is_one ? line.find('$') : line.rfind('$');
    if (dollar == std::string_view::npos || line.size() < dollar + 7) return std::nullopt;
    Sentence result;
    if (const std::string_view before = line.substr(0, dollar);
        before.size() > 2 && before.ends_with('\\') && before.find('\\') + 1 < dollar) {
        std::string_view tags = before.substr(before.find('\\') + 1);
        result.checksum_ok = takeChecksum(tags);
        for (const std::string_view tag : split(tags, ',')) {
            const auto stamp = tag.starts_with("c:") ? parseNumber(tag.substr(2)) : std::nullopt;
            if (!stamp) continue;
            const bool is_in_ms = *stamp >= 1e12;
            result.epoch_s = is_in_ms ? *stamp / 1000 : *stamp;
            result.has_fine_epoch = is_in_ms || tag.find('.') != std::string_view::npos;
        }
    }
    std::string_view body = trimmed(line.substr(dollar + 1));
    result.has_checksum = body.find('*') != std::string_view::npos;
    result.checksum_ok = takeChecksum(body) && result.checksum_ok;
    result.fields = split(body, ',');
    const std::string_view address = result.fields.front();
    result.fields.erase(result.fields.begin());
    if (address.size() == 5 && address[0] != 'P') {
        result.talker = address.substr(0, 2);
        result.type = address.substr(2);
    }
    return result;
}

void Decoder::setEpoch(double epoch_s) {
    if (!(std::abs(epoch_s) < 1e11)) return;
    // The clock so far has had no date. It keeps its count, and the offset supplies the day.
    if (!epoch_offset_s_)
        epoch_offset_s_ = std::isnan(clock_s_)
                              ? 0
                              : epoch_s - nearestTimeOfDay(std::fmod(epoch_s, 86400), clock_s_);
    // A rollover only ever makes a date too early, so the later of the two is the true one.
    const double rollover_s = rolloverIn(epoch_s - *epoch_offset_s_ - clock_s_);
    has_rolled_over_ = has_rolled_over_ || rollover_s != 0;
    *epoch_offset_s_ += std::fmax(rollover_s, 0);
    clock_s_ = epoch_s - std::fmin(rollover_s, 0) - *epoch_offset_s_;
}

void Decoder::followTag(double tag_s) {
    const double epoch_s = tag_s - tag_lead_s_;
    // Within its own step of the last fix, the tag knows no better than that fix.
    const double slack_s = has_fine_times_ ? 1.5 : 0.5;
    const bool is_told =
        epoch_offset_s_ && std::abs(epoch_s - *epoch_offset_s_ - clock_s_) < slack_s;
    if (!is_told) setEpoch(epoch_s);
}

void Decoder::setClock(const Sentence& sentence) {
    const std::optional<double>& tag_s = sentence.epoch_s;
    // Fine tag blocks are the one clock that every sentence shares.
    if (tag_s && sentence.has_fine_epoch) return setEpoch(*tag_s);
    const double of_day_s = timeOfDayIn(sentence);
    if (std::isnan(of_day_s)) {
        if (tag_s) followTag(*tag_s);
        return;
    }
    has_fine_times_ = has_fine_times_ || of_day_s != std::floor(of_day_s);
    if (tag_s) {
        const double epoch_s = nearestTimeOfDay(of_day_s, *tag_s);
        tag_lead_s_ = *tag_s - epoch_s;
        return setEpoch(epoch_s);
    }
    if (const double date_s = dateIn(sentence); !std::isnan(date_s))
        return setEpoch(date_s + of_day_s);
    clock_s_ = std::isnan(clock_s_) ? of_day_s : nearestTimeOfDay(of_day_s, clock_s_);
}

void Decoder::report(const Sentence& sentence, Point position, bool valid) {
    if (std::isnan(clock_s_)) return;
    valid = valid && isPlausibleFix(position);
    // Another sentence with the same time tells the same fix. The same one again is a new fix.
    const std::string_view teller(sentence.talker.data(), 5);
    if (fix_time_s_ == clock_s_ && teller != told_by_ && (told_valid_ || !valid)) return;
    fix_time_s_ = clock_s_;
    told_by_ = teller;
    told_valid_ = valid;
    out_.fix({clock_s_, position, valid, {"NMEA"}});
}

void Decoder::report(const Sentence& sentence, std::string_view channel, std::string_view unit,
                     double value, int rank) {
    const bool has_time = sentence.has_fine_epoch || !std::isnan(timeOfDayIn(sentence));
    out_.reading({clock_s_, channel, unit, value, {{sentence.talker.data(), 5}, rank}, !has_time});
}

void Decoder::transducers(const Sentence& sentence) {
    for (std::size_t i = 0; i + 3 < sentence.fields.size(); i += 4) {
        // The unit letters are ambiguous, so only the plain ones are spelled out.
        const std::string_view unit =
            sentence.text(i) == "C" && sentence.text(i + 2) == "C" ? "°C" : sentence.text(i + 2);
        if (!sentence.text(i + 3).empty())
            report(sentence, sentence.text(i + 3), unit, sentence.number(i + 1));
    }
}

void Decoder::line(std::string_view text) {
    const std::optional<Sentence> parsed = parse(text);
    if (!parsed) return;
    const Sentence& s = *parsed;
    const bool is_excused =
        !s.has_checksum && unchecked_.contains(fmt::format("{}{}", s.talker, s.type));
    if (!s.checksum_ok && !is_excused) return out_.reject("bad checksum");
    setClock(s);
    if (s.type == "GGA") {
        report(s, s.position(1), isMeasuredQuality(s.number(5)));
        report(s, "altitude", "m", s.number(8));
    } else if (s.type == "GNS") {
        report(s, s.position(1), hasMeasuringSystem(s.text(5)));
        report(s, "altitude", "m", s.number(8), 1);
    } else if (s.type == "RMC") {
        report(s, s.position(2), s.text(1) == "A" && isMeasured(s.text(11)));
        report(s, "speed", "m/s", s.number(6) * kMetresPerKnotSecond);
    } else if (s.type == "GLL") {
        report(s, s.position(0), s.text(5) == "A" && isMeasured(s.text(6)));
    } else if (s.type == "VTG") {
        report(s, "speed", "m/s", s.number(4) * kMetresPerKnotSecond, 1);
    } else if (s.type == "DPT") {
        // A negative offset reaches the keel, and adding it would give clearance, not depth.
        report(s, "depth", "m",
               s.number(0) > 0 ? s.number(0) + std::fmax(0, s.number(1)) : kNoValue);
    } else if (s.type == "DBS" || s.type == "DBT" || s.type == "DBK") {
        // They are from the surface, the transducer and the keel, and rank in that order.
        const int rank = s.type == "DBS" ? 1 : s.type == "DBT" ? 2 : 3;
        const double metres = !std::isnan(s.number(2))   ? s.number(2)
                              : !std::isnan(s.number(0)) ? 0.3048 * s.number(0)
                                                         : 1.8288 * s.number(4);
        report(s, "depth", "m", metres > 0 ? metres : kNoValue, rank);
    } else if (s.type == "MTW") {
        report(s, "temperature", "°C", s.text(1) == "F" ? (s.number(0) - 32) / 1.8 : s.number(0));
    } else if (s.type == "XDR") {
        transducers(s);
    }
}

}  // namespace transect::nmea
