#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

#include "core/base/progress.h"

namespace transect {

/// Calls `body` for 0 ≤ i < count on all threads. Results stay independent of the thread count as
/// long as each call writes only its own output.
void parallelFor(std::size_t count, const std::function<void(std::size_t)>& body);

/// The same, reporting the share of finished calls as `stage`.
void parallelFor(std::size_t count, const Progress& progress, std::string_view stage,
                 const std::function<void(std::size_t)>& body);

/// Calls `body(first, size)` for consecutive chunks of at most `chunk` items.
void parallelChunks(std::size_t count, std::size_t chunk,
                    const std::function<void(std::size_t, std::size_t)>& body);

/// Runs `work` with at most `threads` threads; 0 means one for each core.
void withThreads(int threads, const std::function<void()>& work);

}  // namespace transect
