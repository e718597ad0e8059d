#include "widgets/jobs/latest_job.h"

#include <future>
#include <latch>
#include <mutex>

#include "widgets/jobs/relayed_progress.h"
#include "widgets/jobs/thread_priority.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

/// QPainter shares its fills among the global pool's threads, and waits for them. A thread inherits
/// its niceness, so one that a job had started would make the GUI thread wait at the job's
/// priority.
void startThePaintersThreads() {
    QThreadPool& pool = *QThreadPool::globalInstance();
    pool.setExpiryTimeout(-1);
    const int threads = pool.maxThreadCount();
    const auto all_started = std::make_shared<std::latch>(threads);
    for (int i = 0; i < threads; ++i) pool.start([all_started] { all_started->arrive_and_wait(); });
}

}  // namespace

LatestJob::LatestJob(Overtaken overtaken, QObject* parent)
    : QObject(parent), overtaken_(overtaken) {
    static std::once_flag first_job;
    std::call_once(first_job, startThePaintersThreads);
    // Always the same thread, since an OpenGL context belongs to one.
    pool_.setMaxThreadCount(1);
    pool_.setExpiryTimeout(-1);
}

LatestJob::~LatestJob() {
    cancel();
    pool_.waitForDone();
}

void LatestJob::runAndWait(const std::function<void()>& work) {
    const auto task = std::make_shared<std::packaged_task<void()>>(work);
    pool_.start([task] { (*task)(); });
    task->get_future().get();
}

void LatestJob::cancel() {
    pending_ = nullptr;
    ++wanted_;
}

void LatestJob::enqueue(Task task) {
    if (overtaken_ == Overtaken::Cancel) cancel();
    pending_ = std::move(task);
    if (running_) return;
    running_ = true;
    emit busyChanged(true);
    runNext();
}

void LatestJob::runNext() {
    if (!pending_) {
        running_ = false;
        emit busyChanged(false);
        return;
    }
    pool_.start([this, task = std::exchange(pending_, nullptr), number = wanted_.load()] {
        giveWayToTheGuiThread();
        QMetaObject::invokeMethod(this, [this, number, landing = run(task, number)] {
            if (landing && number == wanted_) landing();
            runNext();
        });
    });
}

LatestJob::Landing LatestJob::run(const Task& task, int number) {
    try {
        return task(relayedProgress(
            *this,
            [this](const QString& stage, double fraction) { emit progressed(stage, fraction); },
            [this, number] { return number == wanted_; }));
    } catch (const Cancelled&) {
        return nullptr;
    } catch (const std::exception& error) {
        return [this, message = qt(error.what())] { emit failed(message); };
    }
}

}  // namespace transect
