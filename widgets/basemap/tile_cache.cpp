#include "widgets/basemap/tile_cache.h"

#include <QBuffer>
#include <QCryptographicHash>
#include <QDir>
#include <QDirIterator>
#include <QImageReader>
#include <QSaveFile>
#include <QStandardPaths>

namespace transect {
namespace {

/// OpenStreetMap's policy asks that a tile be kept for at least a week.
constexpr int kFreshDays = 7;
constexpr int kLargestTilePixels = 1024;

QString rootFolder() {
    return QStandardPaths::writableLocation(QStandardPaths::GenericCacheLocation) +
           "/transect/tiles";
}

QImage decode(QByteArray bytes) {
    QBuffer buffer(&bytes);
    QImageReader reader(&buffer);
    const bool is_usual = reader.format() == "png" || reader.format() == "jpeg";
    const QSize size = is_usual ? reader.size() : QSize();
    if (!size.isValid() || std::max(size.width(), size.height()) > kLargestTilePixels) return {};
    return reader.read().convertToFormat(QImage::Format_ARGB32_Premultiplied);
}

}  // namespace

TileCache::TileCache(const TileSource& source) {
    // An address may hold a key, which has no place in a folder's name.
    const QByteArray digest =
        QCryptographicHash::hash(source.address().toUtf8(), QCryptographicHash::Sha256);
    folder_ = rootFolder() + "/" + digest.left(8).toHex();
}

QString TileCache::pathOf(const Tile& tile) const {
    return QString("%1/%2-%3-%4.tile")
        .arg(folder_, QString::number(tile.zoom), QString::number(tile.x), QString::number(tile.y));
}

QImage TileCache::image(const Tile& tile) const {
    QFile file(pathOf(tile));
    return file.open(QIODevice::ReadOnly) ? decode(file.readAll()) : QImage();
}

QDateTime TileCache::checkedAt(const Tile& tile) const {
    return QFileInfo(pathOf(tile)).lastModified();
}

bool TileCache::isFresh(const Tile& tile) const {
    const QDateTime checked = checkedAt(tile);
    return checked.isValid() && checked.addDays(kFreshDays) > QDateTime::currentDateTime();
}

bool TileCache::store(const Tile& tile, const QByteArray& bytes) const {
    if (decode(bytes).isNull() || !QDir().mkpath(folder_)) return false;
    QSaveFile file(pathOf(tile));
    return file.open(QIODevice::WriteOnly) && file.write(bytes) == bytes.size() && file.commit();
}

void TileCache::confirm(const Tile& tile) const {
    QFile file(pathOf(tile));
    if (file.open(QIODevice::ReadWrite | QIODevice::ExistingOnly))
        file.setFileTime(QDateTime::currentDateTime(), QFileDevice::FileModificationTime);
}

void TileCache::trimTo(qint64 most_bytes) {
    std::vector<QFileInfo> files;
    for (QDirIterator found(rootFolder(), {"*.tile"}, QDir::Files, QDirIterator::Subdirectories);
         found.hasNext();)
        files.push_back(found.nextFileInfo());
    std::ranges::sort(files, std::greater(), [](const QFileInfo& file) {
        return file.lastModified().toMSecsSinceEpoch();
    });
    qint64 bytes = 0;
    for (const QFileInfo& file : files) {
        bytes += file.size();
        if (bytes > most_bytes) QFile::remove(file.filePath());
    }
}

}  // namespace transect
