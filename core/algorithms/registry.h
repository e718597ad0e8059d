#pragma once

#include "core/mission/algorithm.h"

/// Any thread may use these. An AlgorithmInfo stays valid even after it has been replaced.
namespace transect {

/// Where an algorithm that is not built in comes from.
struct AlgorithmSource {
    /// The one that the user loaded. Empty if the program itself registered it.
    std::string file;
    /// It changes with the algorithm's code. Empty if that is not known.
    std::string version;
};

/// The built-in algorithms, and then those that were registered.
std::vector<std::reference_wrapper<const AlgorithmInfo>> algorithms();
std::vector<std::string> algorithmNames();

/// Null if there is none.
const AlgorithmInfo* findAlgorithm(std::string_view name);
/// Throws if there is none, listing those that there are.
const AlgorithmInfo& algorithmNamed(std::string_view name);
/// Empty for one that is built in, or not known.
AlgorithmSource sourceOf(std::string_view name);

/// The name must be new, unless this is another version from the same source.
void registerAlgorithm(AlgorithmInfo info, AlgorithmSource source = {});

/// Drops the settings that the algorithm no longer takes, now that its code has changed, and
/// returns their names.
std::vector<std::string> dropStaleSettings(std::string_view algorithm, Settings& settings);

}  // namespace transect
