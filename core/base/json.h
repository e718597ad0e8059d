#pragma once

#include <nlohmann/json.hpp>

namespace transect {

using Json = nlohmann::ordered_json;

/// Comments are allowed. A key given twice, deep nesting and bad syntax are errors.
Json parseJson(std::string_view text);

/// On one line. Bytes that are not UTF-8 are replaced.
std::string toCompactText(const Json& json);
/// Indented, but with each list of numbers on one line.
std::string toReadableText(const Json& json);

}  // namespace transect
