#pragma once

#include <QObject>
#include <QThreadPool>

#include <atomic>
#include <functional>
#include <memory>

#include "core/base/progress.h"

namespace transect {

/// Runs work off the GUI thread, one piece at a time. Work that is overtaken never lands.
class LatestJob : public QObject {
    Q_OBJECT

public:
    enum class Overtaken {
        /// Cancel the running work.
        Cancel,
        /// Let it finish and land, so that a stream of requests still shows results.
        Finish,
    };

    explicit LatestJob(Overtaken overtaken = Overtaken::Cancel, QObject* parent = nullptr);
    ~LatestJob() override;

    /// `work(progress)` runs on another thread, and then `land(result)` on this one.
    template <typename Work, typename Land>
    void start(Work work, Land land) {
        enqueue(
            [work = std::move(work), land = std::move(land)](const Progress& progress) -> Landing {
                auto result = std::make_shared<decltype(work(progress))>(work(progress));
                return [land, result] { land(std::move(*result)); };
            });
    }

    /// Runs `work` on the job's own thread after what is running, and passes on what it throws.
    void runAndWait(const std::function<void()>& work);

    void cancel();
    bool isBusy() const { return running_; }

signals:
    void progressed(const QString& stage, double fraction);
    void failed(const QString& message);
    void busyChanged(bool busy);

private:
    using Landing = std::function<void()>;
    using Task = std::function<Landing(const Progress&)>;

    void enqueue(Task task);
    void runNext();
    Landing run(const Task& task, int number);

    Overtaken overtaken_;
    Task pending_;
    bool running_ = false;
    /// Work with another number than this has been cancelled.
    std::atomic<int> wanted_ = 0;
    QThreadPool pool_;
};

}  // namespace transect
