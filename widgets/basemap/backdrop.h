#pragma once

#include <QPainter>

#include <array>

#include "core/io/input_file.h"
#include "widgets/basemap/tile_source.h"
#include "widgets/canvas/viewport.h"

namespace transect {

/// The pictures of a base map, placed in a local frame.
struct Backdrop {
    struct Picture {
        QImage image;
        /// The part of it that is shown, and where that part's corners lie, clockwise from the top
        /// left.
        QRectF part;
        std::array<Point, 4> corners;
    };

    /// Later ones cover earlier ones.
    std::vector<Picture> pictures;
    QStringList credits;

    /// Those of the tiles that are in the cache. Coarser ones stand in for the rest.
    void addTiles(const TileSource& source, const std::vector<Tile>& tiles, const Frame& frame);
    /// A GeoTIFF or MBTiles image. False if it does not reach into the box.
    bool addImage(const InputFile& file, const Frame& frame, const Box& box, double pixels_per_m);

    void paint(QPainter& painter, const Viewport& view) const;
    QString credit() const { return credits.join("; "); }
};

}  // namespace transect
