#pragma once

#include <string>
#include <string_view>

namespace transect {

void appendCodePoint(char32_t code, std::string& out);
bool isUtf8(std::string_view bytes);

/// `bytes` if they are UTF-8, or else read as Windows-1252.
std::string asUtf8(std::string_view bytes);

}  // namespace transect
