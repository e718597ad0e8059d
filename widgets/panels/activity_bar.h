#pragma once

#include <QElapsedTimer>
#include <QLabel>
#include <QProgressBar>
#include <QTimer>

#include <functional>
#include <list>

namespace transect {

/// For a status bar: the progress of long work that shows nowhere else, with a button that cancels
/// it. Work that is soon over never shows.
class ActivityBar : public QWidget {
public:
    explicit ActivityBar(QWidget* parent = nullptr);

    /// `Job` is a LatestJob, or has the same `busyChanged`, `progressed` and `cancel`. Its work is
    /// left out whenever `is_wanted` says no.
    template <typename Job>
    void follow(Job& job, const QString& title, std::function<bool()> is_wanted = {}) {
        Work& work =
            works_.emplace_back(Work{title, [&job] { job.cancel(); }, std::move(is_wanted)});
        connect(&job, &Job::busyChanged, this, [this, &work](bool busy) { setBusy(work, busy); });
        connect(&job, &Job::progressed, this, [&work](const QString& stage, double fraction) {
            work.stage = stage;
            work.fraction = fraction;
        });
    }
    /// Stands in for each JobBar of that window, while its page is not in front or is scrolled
    /// away.
    void followBarsIn(const QWidget& window);

private:
    struct Work {
        QString title;
        std::function<void()> cancel;
        std::function<bool()> is_wanted;
        QString stage;
        double fraction = 0;
        /// Valid while it runs.
        QElapsedTimer clock;
    };

    void setBusy(Work& work, bool is_busy);
    void refresh();

    std::list<Work> works_;
    const Work* shown_ = nullptr;
    QLabel* text_ = new QLabel;
    QProgressBar* bar_ = new QProgressBar;
    QTimer ticks_;
};

}  // namespace transect
