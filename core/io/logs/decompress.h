#pragma once

#include <istream>
#include <ostream>
#include <string>

namespace transect {

/// The first bytes of data that Zstandard has compressed.
constexpr std::string_view kZstandardMark = "\x28\xB5\x2F\xFD";

/// `method` is "none" or "", "bz2", "lz4" or "zstd". Data that is cut off or damaged gives the part
/// before that, so the result is shorter than `size`.
std::string decompress(std::string_view method, std::string_view packed, std::size_t size);

/// The same for a whole file, which need not fit in memory. Returns whether it was complete.
bool unpackZstandard(std::istream& packed, std::ostream& plain);

}  // namespace transect
