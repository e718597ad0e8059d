#pragma once

#include <QCoreApplication>
#include <QThread>
#include <queue>

#include <future>

namespace transect {

/// A thread with an event loop. What lives on it is touched only through run(), so needs no lock.
class WorkerThread {
public:
    WorkerThread() {
        inbox_.moveToThread(&thread_);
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
        inbox_.post([&task] { task(); }).wait();
        return task.get_future().get();
    }

private:
    /// Hands work over under the standard library's locks, which unlike Qt's the thread sanitizer
    /// can follow.
    class Inbox : public QObject {
    public:
        std::future<void> post(std::function<void()> work) {
            const std::lock_guard lock(mutex_);
            QCoreApplication::postEvent(this, new QEvent(QEvent::User));
            return tasks_.emplace(std::move(work)).get_future();
        }

    private:
        void customEvent(QEvent* /*event*/) override {
            std::unique_lock lock(mutex_);
            std::packaged_task<void()> task = std::move(tasks_.front());
            tasks_.pop();
            lock.unlock();
            task();
        }

        std::mutex mutex_;
        std::queue<std::packaged_task<void()>> tasks_;
    };

    QThread thread_;
    Inbox inbox_;
};

}  // namespace transect
