#include "widgets/basemap/tile_source.h"

#include "core/base/error.h"
#include "core/base/text.h"

namespace transect {
namespace {

constexpr double kTilePixels = 256;
constexpr double kEquatorM = 40'075'017;
/// OpenStreetMap's servers end here, and so do most others.
constexpr int kDeepestZoom = 19;
/// A large screen's worth. Asking for more would be a bulk download, which servers forbid.
constexpr int kMostTiles = 120;

/// In shares of the world's width, from its north-west corner.
Point mercatorOf(Point lon_lat) {
    constexpr double kHighestLatitude = 85.05;
    const double latitude = radians(std::clamp(lon_lat.y, -kHighestLatitude, kHighestLatitude));
    return {lon_lat.x / 360 + 0.5, 0.5 - std::asinh(std::tan(latitude)) / (2 * kPi)};
}

/// Its x may run past 1, across the antimeridian.
Box mercatorBox(const Frame& frame, const Box& box) {
    constexpr int kProbes = 5;
    const Point middle = mercatorOf(frame.toLonLat({box.centre()}).front());
    std::vector<Point> probes;
    for (int i = 0; i < kProbes * kProbes; ++i) {
        const int row = i / kProbes;
        probes.push_back(box.min +
                         Point{box.width() * (i % kProbes), box.height() * row} / (kProbes - 1));
    }
    Box covered;
    for (const Point lon_lat : frame.toLonLat(probes)) {
        const Point p = mercatorOf(lon_lat);
        covered.add({middle.x + std::remainder(p.x - middle.x, 1), p.y});
    }
    return covered;
}

std::vector<Tile> tilesAt(int zoom, const Box& covered) {
    const int count = 1 << zoom;
    const Point middle = real(count) * covered.centre() - Point{0.5, 0.5};
    const auto index = [&](double share) { return floorToInt(share * count); };
    std::vector<Tile> tiles;
    for (int y = std::max(0, index(covered.min.y)); y <= std::min(count - 1, index(covered.max.y));
         ++y) {
        const int first = index(covered.min.x);
        for (int x = first; x <= std::min(first + count - 1, index(covered.max.x)); ++x)
            tiles.push_back({zoom, x, y});
    }
    std::ranges::sort(tiles, {}, [&](const Tile& tile) {
        return distance({real(tile.x), real(tile.y)}, middle);
    });
    for (Tile& tile : tiles) tile.x = (tile.x % count + count) % count;
    return tiles;
}

}  // namespace

Point Tile::lonLatAt(double across, double down) const {
    const double count = std::ldexp(1.0, zoom);
    return {360 * (x + across) / count - 180,
            degrees(std::atan(std::sinh(kPi * (1 - 2 * (y + down) / count))))};
}

TileSource::TileSource(QString address, QString credit)
    : address_(std::move(address).trimmed()), credit_(std::move(credit).trimmed()) {
    const QUrl example = urlOf({});
    const bool has_places =
        address_.contains("{z}") && address_.contains("{x}") && address_.contains("{y}");
    if (!has_places || example.host().isEmpty() ||
        (example.scheme() != "http" && example.scheme() != "https"))
        fail(
            "{} is not an address of tiles, such as "
            "https://example.org/tiles/{{z}}/{{x}}/{{y}}.png",
            inQuotes(address_.toStdString()));
    if (credit_.isEmpty())
        credit_ = example.host().endsWith("openstreetmap.org") ? "© OpenStreetMap contributors"
                                                               : "Tiles from " + example.host();
}

TileSource TileSource::openStreetMap() {
    return {"https://tile.openstreetmap.org/{z}/{x}/{y}.png", {}};
}

QUrl TileSource::urlOf(const Tile& tile) const {
    return {QString(address_)
                .replace("{z}", QString::number(tile.zoom))
                .replace("{x}", QString::number(tile.x))
                .replace("{y}", QString::number(tile.y))};
}

std::vector<Tile> tilesFor(const Frame& frame, const Box& box, double pixels_per_m) {
    if (frame.crs().empty()) return {};
    try {
        const Box covered = mercatorBox(frame, box);
        const double latitude = frame.toLonLat({box.centre()}).front().y;
        const double world_pixels = kEquatorM * std::cos(radians(latitude)) * pixels_per_m;
        int zoom = std::clamp(roundToInt(std::log2(world_pixels / kTilePixels)), 0, kDeepestZoom);
        const auto countAt = [&](int level) {
            return (std::ldexp(covered.width(), level) + 1) *
                   (std::ldexp(covered.height(), level) + 1);
        };
        while (zoom > 0 && countAt(zoom) > kMostTiles) --zoom;
        return tilesAt(zoom, covered);
    } catch (const Error&) {
        // The view reaches past the edge of the globe.
        return {};
    }
}

}  // namespace transect
