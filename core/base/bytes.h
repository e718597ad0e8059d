#pragma once

#include <bit>
#include <cstring>
#include <string>
#include <type_traits>

#include "core/base/error.h"

namespace transect {

static_assert(std::endian::native == std::endian::little, "The binary formats are read in place.");

/// Thrown when binary data ends early, which for the tail of a log is no error.
class CutShort : public Error {
public:
    CutShort() : Error("the data ends in the middle of a record") {}
};

/// The size of a type named as in Python's `struct` (bBhHiIqQfd), and 0 for any other letter.
constexpr std::size_t scalarSize(char type) {
    const std::size_t at = std::string_view("bBhHiIqQfd").find(type);
    return at == std::string_view::npos ? 0 : std::size_t{1} << (at < 8 ? at / 2 : at - 6);
}

/// Reads little-endian values, and never past the end.
class ByteReader {
public:
    explicit ByteReader(std::string_view bytes) : bytes_(bytes) {}

    template <typename T>
    requires std::is_arithmetic_v<T> T read() {
        T value{};
        std::memcpy(&value, take(sizeof(T)).data(), sizeof(T));
        return value;
    }
    /// A value of one of the types of `scalarSize`.
    double scalar(char type) {
        switch (type) {
            case 'b': return read<std::int8_t>();
            case 'B': return read<std::uint8_t>();
            case 'h': return read<std::int16_t>();
            case 'H': return read<std::uint16_t>();
            case 'i': return read<std::int32_t>();
            case 'I': return read<std::uint32_t>();
            case 'q': return static_cast<double>(read<std::int64_t>());
            case 'Q': return static_cast<double>(read<std::uint64_t>());
            case 'f': return read<float>();
            default: return read<double>();
        }
    }
    std::string_view take(std::size_t count) {
        if (count > left()) throw CutShort();
        offset_ += count;
        return bytes_.substr(offset_ - count, count);
    }
    /// Bytes after their 32-bit length.
    std::string_view sized() { return take(read<std::uint32_t>()); }
    /// A 32-bit count of items, checked against the bytes that are left.
    std::size_t count(std::size_t least_bytes_each) {
        const std::size_t items = read<std::uint32_t>();
        if (items * least_bytes_each > left()) throw CutShort();
        return items;
    }

    std::size_t offset() const { return offset_; }
    std::size_t left() const { return bytes_.size() - offset_; }

private:
    std::string_view bytes_;
    std::size_t offset_ = 0;
};

class ByteWriter {
public:
    template <typename T>
    requires std::is_arithmetic_v<T> ByteWriter& put(T value) {
        bytes.append(reinterpret_cast<const char*>(&value), sizeof(T));
        return *this;
    }
    ByteWriter& count(std::size_t items) { return put(static_cast<std::uint32_t>(items)); }
    ByteWriter& sized(std::string_view text) {
        count(text.size());
        bytes += text;
        return *this;
    }

    std::string bytes;
};

}  // namespace transect
