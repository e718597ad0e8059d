#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace transect {

std::string_view trimmed(std::string_view text);
/// ASCII letters only, so that UTF-8 passes through.
std::string lowercase(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string joined(const std::vector<std::string>& items, std::string_view separator = ", ");

/// A finite number in the C locale that fills all of `text`.
std::optional<double> parseNumber(std::string_view text);

/// `text` in quotes, cut short if it is too long for a message.
std::string inQuotes(std::string_view text);

/// For people: "12.3", "4,500", "0.0021".
std::string formatNumber(double value, int digits = 3);
/// "850 m", "12.4 km".
std::string formatDistance(double metres);
/// "850 m²", "75.4 ha", "9.76 km²".
std::string formatArea(double square_metres);
/// "12:05", "3:02:10", "4 d 03:00".
std::string formatDuration(double seconds);
/// Seconds, or any form that formatDuration() gives.
std::optional<double> parseDuration(std::string_view text);

}  // namespace transect
