#include "app/python/watch.h"

#include <set>

namespace transect::api::python {
namespace {

/// The interpreter's lock guards it.
std::multiset<unsigned long> threads_in_algorithms;

}  // namespace

Watch::Interruptible::Interruptible() {
    threads_in_algorithms.insert(PyThread_get_thread_ident());
}

Watch::Interruptible::~Interruptible() {
    threads_in_algorithms.erase(threads_in_algorithms.find(PyThread_get_thread_ident()));
}

Progress Watch::progress() {
    return [this](std::string_view stage, double fraction) {
        {
            const std::lock_guard lock(mutex_);
            stage_ = stage;
            fraction_ = fraction;
        }
        if (std::this_thread::get_id() == caller_ && since_look_.seconds() > kIntervalS) look();
        return !is_cancelled_;
    };
}

void Watch::look() {
    since_look_ = {};
    std::unique_lock lock(mutex_);
    const std::string stage = stage_;
    const double fraction = fraction_;
    lock.unlock();

    const py::gil_scoped_acquire locked;
    try {
        if (PyErr_CheckSignals() != 0) throw py::error_already_set();
        if (!is_cancelled_ && !stage.empty() && !callback_.is_none())
            callback_(textOf(stage), fraction);
    } catch (const py::error_already_set&) {
        interruption_ = std::current_exception();
        is_cancelled_ = true;
    }
    if (!is_cancelled_ || !interrupts_algorithms_) return;
    for (const unsigned long thread : threads_in_algorithms)
        PyThreadState_SetAsyncExc(thread, PyExc_KeyboardInterrupt);
}

}  // namespace transect::api::python
