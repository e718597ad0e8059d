#include "widgets/basemap/backdrop.h"

#include <QRegularExpression>

#include "core/base/error.h"
#include "core/io/geodata/backdrop_file.h"
#include "widgets/basemap/tile_cache.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

void addTile(const Tile& tile, const QImage& image, const Frame& frame,
             std::vector<Backdrop::Picture>& pictures) {
    // A tile as large as a country bends in the local frame, and is laid down in patches.
    constexpr int kFirstFlatZoom = 9;
    const int patches = tile.zoom < kFirstFlatZoom ? 6 : 1;
    const QSizeF size = QSizeF(image.size()) / patches;
    for (int row = 0; row < patches; ++row) {
        for (int column = 0; column < patches; ++column) {
            const auto cornerAt = [&](int right, int down) {
                return tile.lonLatAt(real(column + right) / patches, real(row + down) / patches);
            };
            const std::vector<Point> corners =
                frame.fromLonLat({cornerAt(0, 0), cornerAt(1, 0), cornerAt(1, 1), cornerAt(0, 1)});
            pictures.push_back({image,
                                QRectF({column * size.width(), row * size.height()}, size),
                                {corners[0], corners[1], corners[2], corners[3]}});
        }
    }
}

/// An MBTiles file's credit is written for a web page.
QString withoutMarkup(QString text) {
    static const QRegularExpression kTag("<[^>]*>");
    return text.remove(kTag).replace("&copy;", "©").replace("&amp;", "&").simplified();
}

}  // namespace

void Backdrop::addTiles(const TileSource& source, const std::vector<Tile>& tiles,
                        const Frame& frame) {
    // A tile that is enlarged more than 64 times shows nothing.
    constexpr int kMostLevelsUp = 6;
    const TileCache cache(source);
    std::vector<Tile> tried;
    std::vector<std::pair<Tile, QImage>> found;
    for (const Tile& wanted : tiles) {
        for (Tile tile = wanted; tile.zoom >= std::max(0, wanted.zoom - kMostLevelsUp);
             tile = tile.parent()) {
            if (std::ranges::count(tried, tile) > 0) break;
            tried.push_back(tile);
            const QImage image = cache.image(tile);
            if (image.isNull()) continue;
            found.emplace_back(tile, image);
            break;
        }
    }
    std::ranges::sort(found, {}, [](const auto& entry) { return entry.first.zoom; });
    for (const auto& [tile, image] : found) {
        try {
            addTile(tile, image, frame, pictures);
        } catch (const Error&) {
            // It reaches where the project's coordinate system does not.
            continue;
        }
    }
    if (!found.empty() && !credits.contains(source.credit())) credits << source.credit();
}

bool Backdrop::addImage(const InputFile& file, const Frame& frame, const Box& box,
                        double pixels_per_m) {
    constexpr double kMostPixels = 6e6;
    const double pixels = std::min(kMostPixels, box.width() * box.height() * square(pixels_per_m));
    const PlacedImage placed = readBackdrop(file, frame, box, pixels);
    if (placed.pixels.empty()) return false;
    const QImage borrowed(reinterpret_cast<const uchar*>(placed.pixels.data()), placed.grid.columns,
                          placed.grid.rows, QImage::Format_ARGB32);
    const Path corners = placed.grid.bounds.corners();
    pictures.push_back({borrowed.convertToFormat(QImage::Format_ARGB32_Premultiplied),
                        borrowed.rect(),
                        {corners[3], corners[2], corners[1], corners[0]}});
    const QString own_credit = withoutMarkup(qt(placed.credit));
    if (!own_credit.isEmpty() && !credits.contains(own_credit)) credits << own_credit;
    return true;
}

void Backdrop::paint(QPainter& painter, const Viewport& view) const {
    painter.save();
    // Smoothed edges would leave a seam between two tiles.
    painter.setRenderHint(QPainter::Antialiasing, false);
    painter.setRenderHint(QPainter::SmoothPixmapTransform);
    const QTransform outer = painter.transform();
    for (const Picture& picture : pictures) {
        const QPolygonF target = view.map(std::span<const Point>(picture.corners));
        const QRectF& part = picture.part;
        const QPolygonF source(
            {part.topLeft(), part.topRight(), part.bottomRight(), part.bottomLeft()});
        QTransform placing;
        if (!target.boundingRect().intersects(view.rect) ||
            !QTransform::quadToQuad(source, target, placing))
            continue;
        painter.setTransform(placing * outer);
        painter.drawImage(part, picture.image, part);
    }
    painter.restore();
}

}  // namespace transect
