#pragma once

#include <QDateTime>
#include <QImage>

#include "widgets/basemap/tile_source.h"

namespace transect {

/// The tiles of one source that have been seen, kept in the user's cache folder for a day with no
/// network. Any thread may use it.
class TileCache {
public:
    explicit TileCache(const TileSource& source);

    /// Null if it has none.
    QImage image(const Tile& tile) const;
    /// When the server last gave or confirmed it. Not valid if it has none.
    QDateTime checkedAt(const Tile& tile) const;
    /// Whether it is recent enough that the server is not to be asked.
    bool isFresh(const Tile& tile) const;

    /// False if the bytes are no picture of a tile's size, or cannot be written.
    bool store(const Tile& tile, const QByteArray& bytes) const;
    void confirm(const Tile& tile) const;

    /// Removes the oldest tiles of all sources, until the rest take at most this much room.
    static void trimTo(qint64 most_bytes);

private:
    QString pathOf(const Tile& tile) const;

    QString folder_;
};

}  // namespace transect
