#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace transect::testing {

/// One of Transect's own parsers.
struct FuzzTarget {
    std::string name;
    /// Good inputs to start from.
    std::function<std::vector<std::string>()> seeds;
    /// It may refuse the bytes with an Error. Anything else that it throws is a fault.
    std::function<void(std::string_view bytes, const std::filesystem::path& scratch)> parse;
};

const std::vector<FuzzTarget>& fuzzTargets();

}  // namespace transect::testing
