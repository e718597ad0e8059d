#pragma once

#include <cstddef>

/// Sizes past which input is refused. Each is far above real use.
namespace transect::limits {

constexpr int kRobots = 100;
constexpr std::size_t kFileBytes = std::size_t{64} << 30;
constexpr std::size_t kStudyRuns = 100'000;
constexpr std::size_t kSamples = 20'000'000;
constexpr std::size_t kColumns = 1'000;
constexpr std::size_t kLineBytes = 1 << 20;
constexpr std::size_t kVertices = 1'000'000;
constexpr std::size_t kGridCells = 50'000'000;
constexpr std::size_t kSites = 50'000;
constexpr std::size_t kJsonBytes = 64 << 20;
constexpr int kJsonNesting = 32;
constexpr std::size_t kRecordBytes = 512 << 20;

}  // namespace transect::limits
