#pragma once

#include <istream>
#include <optional>
#include <string>

#include "core/base/utf8.h"
#include "core/io/input_file.h"

namespace transect {

/// Streams a text file's lines as UTF-8. It takes UTF-8, UTF-16 and Windows-1252 (so Latin-1),
/// with or without a byte-order mark, and any kind of line end.
class LineReader {
public:
    explicit LineReader(std::unique_ptr<std::istream> input);

    /// Valid until the next call.
    std::optional<std::string_view> next();

    /// Of the line last returned, from 1.
    std::size_t lineNumber() const { return line_number_; }
    /// Whether the file ended inside that line.
    bool wasCutOff() const { return cut_off_; }
    std::size_t bytesRead() const { return bytes_read_; }

private:
    enum class Encoding { Unknown, Bytes, Utf16Little, Utf16Big };

    bool fill();
    void appendUtf16(std::string_view bytes);

    std::unique_ptr<std::istream> input_;
    Encoding encoding_ = Encoding::Unknown;
    std::string buffer_;
    std::size_t start_ = 0;
    std::string converted_;
    char32_t high_surrogate_ = 0;
    std::size_t line_number_ = 0;
    std::size_t bytes_read_ = 0;
    bool cut_off_ = false;
    bool after_return_ = false;
};

/// A whole text file as UTF-8. Refuses one of more than `most_bytes`.
std::string readText(const InputFile& file, std::size_t most_bytes);

}  // namespace transect
