#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <string>

namespace transect {

/// FNV-1a, since a digest must be the same on every machine.
class Digest {
public:
    Digest& add(std::string_view bytes) {
        for (const char byte : bytes)
            state_ = (state_ ^ static_cast<unsigned char>(byte)) * 0x100000001B3ULL;
        return *this;
    }
    std::string text() const { return fmt::format("{:016x}", state_); }

private:
    std::uint64_t state_ = 0xCBF29CE484222325ULL;
};

}  // namespace transect
