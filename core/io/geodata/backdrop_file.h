#pragma once

#include <cstdint>

#include "core/io/geodata/frame.h"
#include "core/io/input_file.h"

namespace transect {

struct PlacedImage {
    Grid grid;
    /// 0xAARRGGBB, from the northernmost row down.
    std::vector<std::uint32_t> pixels;
    /// Whose it is, if the file says. It may hold markup.
    std::string credit;
};

/// The part of a GeoTIFF or MBTiles image that lies in `bounds` of the local frame, in about
/// so many pixels. It has none if the image does not reach there.
PlacedImage readBackdrop(const InputFile& file, const Frame& frame, const Box& bounds,
                         double pixels);

}  // namespace transect
