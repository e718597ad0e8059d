#include "core/base/utf8.h"

#include <cpl_string.h>

#include <algorithm>
#include <bit>

namespace transect {

void appendCodePoint(char32_t code, std::string& out) {
    const int extra = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    out += static_cast<char>(extra == 0 ? code : (0xFF80U >> extra) | (code >> (6 * extra)));
    for (int i = extra - 1; i >= 0; --i)
        out += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
}

bool isUtf8(std::string_view bytes) {
    return std::ranges::all_of(bytes, [](char c) { return (c & 0x80) == 0; }) ||
           CPLIsUTF8(bytes.data(), static_cast<int>(bytes.size()));
}

std::string asUtf8(std::string_view bytes) {
    if (isUtf8(bytes)) return std::string(bytes);
    constexpr std::u32string_view kFrom0x80 = U"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
    std::string text;
    while (!bytes.empty()) {
        // One stray byte must not spoil the UTF-8 around it.
        const auto byte = static_cast<unsigned char>(bytes.front());
        const std::string_view sequence = bytes.substr(0, std::max(1, std::countl_one(byte)));
        const bool is_whole = sequence.size() > 1 && isUtf8(sequence);
        if (is_whole) text += sequence;
        if (!is_whole)
            appendCodePoint(byte >= 0x80 && byte < 0xA0 ? kFrom0x80[byte - 0x80] : byte, text);
        bytes.remove_prefix(is_whole ? sequence.size() : 1);
    }
    return text;
}

}  // namespace transect
