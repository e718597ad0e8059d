#pragma once

#include <atomic>
#include <future>
#include <mutex>

#include "app/python/bindings.h"
#include "core/base/stopwatch.h"

namespace transect::api::python {

/// Runs a job without the interpreter's lock, and cancels it on Ctrl-C. `callback` is None, or is
/// given the progress on the calling thread; what it raises cancels the job too.
class Watch {
public:
    explicit Watch(py::object callback) : callback_(std::move(callback)) {}

    /// For a job that reports often, and whose Python code should stay on the calling thread.
    template <typename Work>
    auto runHere(Work work) {
        return released([&] { return work(progress()); });
    }

    template <typename Work>
    auto runAside(Work work) {
        return released([&] {
            auto result = std::async(std::launch::async, work, progress());
            while (result.wait_for(std::chrono::duration<double>(kIntervalS)) !=
                   std::future_status::ready)
                look();
            return result.get();
        });
    }

    /// While one lives, cancelling raises KeyboardInterrupt in the Python code that its thread
    /// runs. It needs the interpreter's lock.
    class Interruptible {
    public:
        Interruptible();
        Interruptible(const Interruptible&) = delete;
        Interruptible& operator=(const Interruptible&) = delete;
        ~Interruptible();
    };

    /// Has the threads that run Python code for a study interrupted, if it is cancelled.
    Watch& interruptingAlgorithms() {
        interrupts_algorithms_ = true;
        return *this;
    }

private:
    static constexpr double kIntervalS = 0.05;

    template <typename Work>
    auto released(Work work) {
        try {
            const py::gil_scoped_release unlocked;
            auto result = work();
            if (!interruption_) return result;
        } catch (...) {
            if (!interruption_) throw;
        }
        std::rethrow_exception(interruption_);
    }

    Progress progress();
    void look();

    py::object callback_;
    std::thread::id caller_ = std::this_thread::get_id();
    Stopwatch since_look_;
    bool interrupts_algorithms_ = false;
    std::exception_ptr interruption_;
    std::atomic<bool> is_cancelled_ = false;
    std::mutex mutex_;
    std::string stage_;
    double fraction_ = 0;
};

}  // namespace transect::api::python
