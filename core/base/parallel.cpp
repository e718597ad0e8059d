#include "core/base/parallel.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <future>

namespace transect {

void parallelFor(std::size_t count, const std::function<void(std::size_t)>& body) {
    if (count == 1) return body(0);
#ifdef TRANSECT_THREAD_SANITIZER
    // The sanitizer cannot see TBB's own locks, and would take each hand-over for a race.
    const auto half = [&](std::size_t first) {
        for (std::size_t i = first; i < count; i += 2) body(i);
    };
    std::future<void> odd = std::async(std::launch::async, half, 1);
    half(0);
    odd.get();
#else
    // Isolation keeps a waiting thread from picking up an unrelated outer task while it holds a
    // lock.
    tbb::this_task_arena::isolate([&] {
        // With the outer loop's context, an exception there would cut this loop short without a
        // word.
        tbb::task_group_context own(tbb::task_group_context::isolated);
        tbb::parallel_for(std::size_t{0}, count, body, own);
    });
#endif
}

void parallelFor(std::size_t count, const Progress& progress, std::string_view stage,
                 const std::function<void(std::size_t)>& body) {
    std::atomic<std::size_t> done = 0;
    parallelFor(count, [&](std::size_t i) {
        body(i);
        progress.report(stage, static_cast<double>(++done) / static_cast<double>(count));
    });
}

void parallelChunks(std::size_t count, std::size_t chunk,
                    const std::function<void(std::size_t, std::size_t)>& body) {
    parallelFor((count + chunk - 1) / chunk,
                [&](std::size_t i) { body(i * chunk, std::min(chunk, count - i * chunk)); });
}

void withThreads(int threads, const std::function<void()>& work) {
    if (threads <= 0 || threads >= tbb::this_task_arena::max_concurrency()) return work();
    tbb::task_arena(threads).execute(work);
}

}  // namespace transect
