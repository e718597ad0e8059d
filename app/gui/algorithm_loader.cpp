#include "app/gui/algorithm_loader.h"

#include <QFileDialog>
#include <QSettings>

#include "transect/run.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

/// An editor or a linker writes a file in several steps.
constexpr int kSettlingMs = 200;

QByteArray contentOf(const QString& path) {
    QFile file(path);
    return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

}  // namespace

AlgorithmLoader::AlgorithmLoader(std::function<bool()> may_reload)
    : may_reload_(std::move(may_reload)) {
    settling_.setSingleShot(true);
    settling_.setInterval(kSettlingMs);
    const auto settle = [this] { settling_.start(); };
    connect(&watcher_, &QFileSystemWatcher::fileChanged, this, settle);
    // Many editors save by putting a new file in the old one's place.
    connect(&watcher_, &QFileSystemWatcher::directoryChanged, this, settle);
    connect(&settling_, &QTimer::timeout, this, &AlgorithmLoader::loadNextChanged);
    connect(&job_, &LatestJob::failed, this, [this](const QString& message) {
        const bool has_older = files_.at(loading_).has_loaded;
        emit failed(has_older ? "The earlier version stays in use. " + message : message);
    });
    connect(&job_, &LatestJob::busyChanged, this, settle);
}

void AlgorithmLoader::askToLoad(QWidget* parent) {
    QSettings settings;
    const QString path = QFileDialog::getOpenFileName(parent, "Load an algorithm, and run its code",
                                                      settings.value("algorithm").toString(),
                                                      "Algorithms (*.py *.so)");
    if (path.isEmpty()) return;
    settings.setValue("algorithm", path);
    load(path);
}

void AlgorithmLoader::watch(const QString& path) {
    const QFileInfo file(path);
    files_[file.absoluteFilePath()] = {contentOf(path), true};
    watcher_.addPaths({file.absoluteFilePath(), file.absolutePath()});
}

void AlgorithmLoader::load(const QString& path) {
    loading_ = QFileInfo(path).absoluteFilePath();
    const bool is_again = files_[loading_].has_loaded;
    watch(loading_);
    files_[loading_].has_loaded = is_again;
    job_.start(
        [file = loading_.toStdString()](const Progress& progress) {
            return api::loadAlgorithms(file, [&](std::string_view stage, double fraction) {
                progress.report(stage, fraction);
                return true;
            });
        },
        [this, file = loading_, is_again](const std::vector<std::string>& names) {
            files_[file].has_loaded = true;
            QStringList list;
            for (const std::string& name : names) list << qt(name);
            emit loaded(list, is_again);
        });
}

void AlgorithmLoader::loadNextChanged() {
    for (const auto& [path, watched] : files_) {
        if (!QFileInfo::exists(path)) continue;
        watcher_.addPath(path);
        if (contentOf(path) == watched.content) continue;
        // A newer version may overtake one that never finishes loading, but no other file may.
        const bool is_in_the_way = job_.isBusy() && path != loading_;
        return may_reload_() && !is_in_the_way ? load(path) : settling_.start();
    }
}

}  // namespace transect
