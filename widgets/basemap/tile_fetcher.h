#pragma once

#include <QDeadlineTimer>
#include <QObject>

#include <deque>

#include "widgets/basemap/tile_cache.h"

class QNetworkAccessManager;
class QNetworkReply;

namespace transect {

/// Downloads tiles into their cache, as OpenStreetMap's tile usage policy asks: under Transect's
/// own name, two at a time, and only those on show that are missing or old.
class TileFetcher : public QObject {
    Q_OBJECT

public:
    explicit TileFetcher(TileSource source);

    /// Takes the place of those that still wait. It returns at once.
    void fetch(const std::vector<Tile>& tiles);
    bool isIdle() const { return running_.empty(); }

    /// Fetches on the calling thread, for a limited time. Returns any problem.
    static QString fetchAndWait(const TileSource& source, const std::vector<Tile>& tiles);

signals:
    void arrived();
    void idle();
    /// The server is then left alone for a while.
    void failed(const QString& problem);

private:
    void startNext();
    void finish(const Tile& tile, QNetworkReply& reply);

    TileSource source_;
    TileCache cache_;
    /// Made on the thread that fetches.
    QNetworkAccessManager* network_ = nullptr;
    std::deque<Tile> waiting_;
    std::vector<Tile> running_;
    /// The server has said that it has none of these.
    std::vector<Tile> absent_;
    QDeadlineTimer pause_;
};

}  // namespace transect
