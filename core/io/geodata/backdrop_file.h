#pragma once

#include <cstdint>

#include "core/io/geodata/frame.h"
#include "core/io/input_file.h"

namespace transect {

struct PlacedImage {
    Grid grid;
    /// 0xAARRGGBB, from the northernmost row down.
    std::vector<std::uint32_t> pixels;
};

/// The part of a GeoTIFF or MBTiles image that lies in `bounds` of the local frame.
PlacedImage readBackdrop(const InputFile& file, const Frame& frame, const Box& bounds);

}  // namespace transect
