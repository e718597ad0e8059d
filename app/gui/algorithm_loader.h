#pragma once

#include <QFileSystemWatcher>
#include <QTimer>

#include "widgets/jobs/latest_job.h"

namespace transect {

/// Loads the files of algorithms that the user names, and loads each again when it is saved.
class AlgorithmLoader : public QObject {
    Q_OBJECT

public:
    /// A file that has changed waits until `may_reload` allows it.
    explicit AlgorithmLoader(std::function<bool()> may_reload);

    void askToLoad(QWidget* parent);
    void load(const QString& path);
    /// For a file that has been loaded already.
    void watch(const QString& path);
    LatestJob& job() { return job_; }

signals:
    void loaded(const QStringList& names, bool is_again);
    void failed(const QString& message);

private:
    struct Watched {
        QByteArray content;
        bool has_loaded = false;
    };

    void loadNextChanged();

    std::function<bool()> may_reload_;
    /// By absolute path.
    std::map<QString, Watched> files_;
    QFileSystemWatcher watcher_;
    QTimer settling_;
    QString loading_;
    LatestJob job_;
};

}  // namespace transect
