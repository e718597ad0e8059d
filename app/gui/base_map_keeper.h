#pragma once

#include "widgets/basemap/tile_fetcher.h"
#include "widgets/canvas/map_canvas.h"

namespace transect {

/// Keeps the base map up with what a canvas shows. It reads, decodes and downloads in the
/// background.
class BaseMapKeeper : public QObject {
    Q_OBJECT

public:
    explicit BaseMapKeeper(const MapCanvas& canvas);

    /// The project's image. Empty for none.
    void setImage(const std::filesystem::path& image);
    /// Nothing turns the network off.
    void setTiles(std::optional<TileSource> tiles);
    /// Call it when the canvas has a new scene.
    void followScene();

    /// Null if there is none for that frame.
    std::shared_ptr<const Backdrop> backdropIn(const Frame& frame) const;

signals:
    void changed();
    void failed(const QString& message);
    void warned(const QString& message);

private:
    /// All that a backdrop is made from.
    struct Order {
        Frame frame;
        Box whole;
        Viewport view;
        std::optional<TileSource> tiles;
        std::filesystem::path image;
        /// The image over the whole area, once it has been read.
        std::shared_ptr<const Backdrop> overview;
    };
    struct Made {
        std::shared_ptr<const Backdrop> backdrop;
        std::shared_ptr<const Backdrop> overview;
    };

    static Made make(const Order& order);
    void startOver();
    void refresh();

    const MapCanvas& canvas_;
    Order order_;
    std::filesystem::path unreadable_;
    std::shared_ptr<const Backdrop> backdrop_;
    std::unique_ptr<TileFetcher> fetcher_;
    bool has_warned_ = false;
    /// Waits until the view has come to rest, so that no tile is asked for in passing.
    QTimer settle_;
    LatestJob job_{LatestJob::Overtaken::Finish};
};

}  // namespace transect
