#include "core/io/line_reader.h"

#include <algorithm>

#include "core/base/error.h"
#include "core/base/text.h"

namespace transect {
namespace {

constexpr std::size_t kChunkBytes = 1 << 16;
constexpr std::size_t kLongestLine = 64 << 20;

}  // namespace

LineReader::LineReader(std::unique_ptr<std::istream> input) : input_(std::move(input)) {}

bool LineReader::fill() {
    std::string chunk(kChunkBytes, '\0');
    input_->read(chunk.data(), std::ssize(chunk));
    chunk.resize(input_->gcount());
    bytes_read_ += chunk.size();
    std::string_view bytes = chunk;
    if (encoding_ == Encoding::Unknown) {
        // Without a mark, UTF-16 shows as a zero in every second byte.
        const auto zerosAt = [&](std::size_t first) {
            return bytes.size() >= 4 && bytes[first] == 0 && bytes[first + 2] == 0 &&
                   bytes[1 - first] != 0;
        };
        if (bytes.starts_with(std::string_view("\xFF\xFE\0\0", 4)) ||
            bytes.starts_with(std::string_view("\0\0\xFE\xFF", 4))) {
            fail("the text is UTF-32; save it as UTF-8");
        }
        encoding_ = bytes.starts_with("\xFF\xFE") || zerosAt(1)   ? Encoding::Utf16Little
                    : bytes.starts_with("\xFE\xFF") || zerosAt(0) ? Encoding::Utf16Big
                                                                  : Encoding::Bytes;
    }
    buffer_.erase(0, std::exchange(start_, 0));
    if (encoding_ == Encoding::Bytes) {
        buffer_ += bytes;
    } else {
        appendUtf16(bytes);
    }
    return !bytes.empty();
}

void LineReader::appendUtf16(std::string_view bytes) {
    const std::size_t low = encoding_ == Encoding::Utf16Little ? 0 : 1;
    for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
        const char32_t unit = static_cast<unsigned char>(bytes[i + low]) +
                              256U * static_cast<unsigned char>(bytes[i + 1 - low]);
        if (unit < 0xD800 || unit > 0xDFFF) {
            appendCodePoint(unit, buffer_);
        } else if (unit < 0xDC00) {
            high_surrogate_ = unit - 0xD800;
        } else {
            appendCodePoint(0x10000 + (high_surrogate_ << 10) + (unit - 0xDC00), buffer_);
        }
    }
}

std::optional<std::string_view> LineReader::next() {
    std::size_t length = 0;
    for (;;) {
        if (after_return_ && start_ < buffer_.size()) {
            if (buffer_[start_] == '\n') ++start_;
            after_return_ = false;
        }
        while (start_ + length < buffer_.size() && buffer_[start_ + length] != '\n' &&
               buffer_[start_ + length] != '\r')
            ++length;
        cut_off_ = start_ + length == buffer_.size();
        if (!cut_off_ || !fill()) break;
        if (length > kLongestLine)
            fail("line {} is longer than {} MB; this is not a text file", line_number_ + 1,
                 kLongestLine >> 20);
    }
    if (cut_off_ && length == 0) return std::nullopt;
    std::string_view line = std::string_view(buffer_).substr(start_, length);
    after_return_ = !cut_off_ && buffer_[start_ + length] == '\r';
    start_ += length + (cut_off_ ? 0 : 1);
    ++line_number_;
    // Files that were joined have a mark at each join, and DOS ends a file with Ctrl-Z.
    while (line.starts_with("\xEF\xBB\xBF")) line.remove_prefix(3);
    if (line.ends_with('\x1A')) line.remove_suffix(1);
    if (isUtf8(line)) return line;
    return converted_ = asUtf8(line);
}

std::string readText(const InputFile& file, std::size_t most_bytes) {
    if (file.size() > most_bytes)
        fail("the file has {} MB, past the limit of {} MB for its kind", file.size() >> 20,
             most_bytes >> 20);
    LineReader reader(file.stream());
    std::string text;
    while (const auto line = reader.next()) text.append(*line).append("\n");
    return text;
}

}  // namespace transect
