#include "core/base/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace transect {

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view kNoBreakSpace = "\u00A0";
    const auto blank = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
    while (!text.empty() && (blank(text.front()) || text.starts_with(kNoBreakSpace)))
        text.remove_prefix(blank(text.front()) ? 1 : kNoBreakSpace.size());
    while (!text.empty() && (blank(text.back()) || text.ends_with(kNoBreakSpace)))
        text.remove_suffix(blank(text.back()) ? 1 : kNoBreakSpace.size());
    return text;
}

std::string lowercase(std::string_view text) {
    std::string result(text);
    for (char& c : result) {
        if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
    }
    return result;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    for (std::size_t end = text.find(separator); end != std::string_view::npos;
         end = text.find(separator)) {
        parts.push_back(text.substr(0, end));
        text.remove_prefix(end + 1);
    }
    parts.push_back(text);
    return parts;
}

std::string joined(const std::vector<std::string>& items, std::string_view separator) {
    return fmt::format("{}", fmt::join(items, separator));
}

std::optional<double> parseNumber(std::string_view text) {
    if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
    double value = 0;
    const char* end = text.data() + text.size();
    const auto result = std::from_chars(text.data(), end, value);
    if (result.ec != std::errc() || result.ptr != end || !std::isfinite(value)) return std::nullopt;
    return value;
}

std::string inQuotes(std::string_view text) {
    std::size_t length = 60;
    if (text.size() <= length) return fmt::format("\"{}\"", text);
    while (length > 0 && (text[length] & 0xC0) == 0x80) --length;  // Keep UTF-8 whole.
    return fmt::format("\"{}…\"", text.substr(0, length));
}

std::string formatNumber(double value, int digits) {
    if (std::isnan(value)) return "–";
    const double size = std::abs(value);
    if (size < std::pow(10.0, digits) - 0.5 || size >= 1e12) {
        return fmt::format("{:.{}g}", value + 0.0, digits);
    }
    std::string text = fmt::format("{:.0f}", size);
    for (std::size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, 1, ',');
    return fmt::format("{}{}", value < 0 ? "-" : "", text);
}

std::string formatDistance(double metres) {
    return std::abs(metres) < 999.5 ? formatNumber(metres) + " m"
                                    : formatNumber(metres / 1000) + " km";
}

std::optional<double> parseDuration(std::string_view text) {
    const auto number = [](std::string_view part) {
        return parseNumber(trimmed(part)).value_or(std::nan(""));
    };
    const std::vector<std::string_view> days_and_clock = split(text, 'd');
    const std::vector<std::string_view> parts = split(days_and_clock.back(), ':');
    double seconds = 0;
    for (const std::string_view part : parts) seconds = 60 * seconds + number(part);
    // After days, the clock is hours and minutes.
    if (days_and_clock.size() == 2)
        seconds = 86400 * number(days_and_clock[0]) + seconds * (parts.size() == 2 ? 60 : 1);
    return std::isnan(seconds) || days_and_clock.size() > 2 ? std::nullopt : std::optional(seconds);
}

std::string formatArea(double square_metres) {
    constexpr double kHectare = 1e4;
    constexpr double kSquareKilometre = 1e6;
    if (square_metres < kHectare) return formatNumber(square_metres) + " m²";
    if (square_metres < kSquareKilometre) return formatNumber(square_metres / kHectare) + " ha";
    return formatNumber(square_metres / kSquareKilometre) + " km²";
}

std::string formatDuration(double seconds) {
    if (!(std::abs(seconds) < 1e15)) return "–";
    const long long total = std::llround(seconds);
    if (total < 3600) return fmt::format("{}:{:02}", total / 60, total % 60);
    const long long hours = total / 3600;
    const long long minutes = total / 60 % 60;
    if (hours < 48) return fmt::format("{}:{:02}:{:02}", hours, minutes, total % 60);
    return fmt::format("{} d {:02}:{:02}", hours / 24, hours % 24, minutes);
}

}  // namespace transect
