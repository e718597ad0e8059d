#pragma once

#include <QThread>

#include <future>

namespace transect {

/// A thread with an event loop. What lives on it is touched only through run(), so needs no lock.
class WorkerThread {
public:
    WorkerThread() {
        anchor_.moveToThread(&thread_);
        thread_.start();
    }
    ~WorkerThread() {
        thread_.quit();
        thread_.wait();
    }

    /// Waits for the result, and passes on what `work` throws.
    template <typename Work>
    auto run(Work work) {
        std::packaged_task<decltype(work())()> task(std::move(work));
        QMetaObject::invokeMethod(
            &anchor_, [&task] { task(); }, Qt::BlockingQueuedConnection);
        return task.get_future().get();
    }

private:
    QThread thread_;
    QObject anchor_;
};

}  // namespace transect
