#include "app/gui/recent_files.h"

#include <QCryptographicHash>
#include <QFile>
#include <QSettings>

#include "app/gui/document.h"

namespace transect {
namespace {

constexpr qsizetype kMostRecentFiles = 10;

QString pictureFileOf(const QString& path) {
    const QByteArray digest = QCryptographicHash::hash(path.toUtf8(), QCryptographicHash::Sha1);
    return dataFolder("pictures") + "/" + digest.toHex() + ".png";
}

}  // namespace

QStringList recentFiles() {
    return QSettings().value("recent").toStringList();
}

void addToRecent(const QString& path) {
    QStringList paths = recentFiles();
    paths.removeAll(path);
    paths.prepend(path);
    while (paths.size() > kMostRecentFiles) QFile::remove(pictureFileOf(paths.takeLast()));
    QSettings().setValue("recent", paths);
}

QPixmap recentPicture(const QString& path) {
    return {pictureFileOf(path)};
}

RecentPictures::RecentPictures(const MapCanvas& canvas) : canvas_(canvas) {
    // Once the map has stopped changing.
    constexpr int kCalmMs = 1500;
    calm_.setSingleShot(true);
    calm_.setInterval(kCalmMs);
    connect(&canvas, &MapCanvas::redrawn, &calm_, qOverload<>(&QTimer::start));
    connect(&calm_, &QTimer::timeout, this, &RecentPictures::takePicture);
}

void RecentPictures::follow(const QString& path) {
    path_ = path;
    calm_.start();
}

void RecentPictures::takePicture() {
    constexpr QSize kSize(320, 200);
    if (path_.isEmpty() || canvas_.scene().area.empty()) return;
    job_.start(
        [scene = canvas_.scene(), file = pictureFileOf(path_), kSize](const Progress&) {
            return thumbnailOf(scene, kSize, Inks::light(), 1).save(file);
        },
        [](bool /*was_saved*/) {});
}

}  // namespace transect
