#pragma once

#include <string>

namespace transect {

/// `method` is "none" or "", "bz2", "lz4" or "zstd". Data that is cut off or damaged gives the part
/// before that, so the result is shorter than `size`.
std::string decompress(std::string_view method, std::string_view packed, std::size_t size);

}  // namespace transect
