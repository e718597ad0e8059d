#pragma once

#include <cstdint>
#include <string_view>

namespace transect {

enum class Fault : std::uint8_t {
    None,
    PoorQuality,
    StrayFix,
    Dropout,
    Frozen,
    DoubleEcho,
    Spike,
    Burst,
    NearSurface,
    Code,
    OutOfWater,
};

/// As counted in reports: "zero dropout".
std::string_view nameOf(Fault fault);

}  // namespace transect
