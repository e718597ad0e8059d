#pragma once

#include <QString>
#include <QUrl>

#include "core/io/geodata/frame.h"

namespace transect {

/// A square of the web's Mercator map, counted from the north-west.
struct Tile {
    int zoom = 0;
    int x = 0;
    int y = 0;

    Tile parent() const { return {zoom - 1, x / 2, y / 2}; }
    /// The longitude and latitude at shares of its width and height from its north-west corner.
    Point lonLatAt(double across, double down) const;

    bool operator==(const Tile&) const = default;
};

/// A server of XYZ tiles. Only the user names one, and no file can.
class TileSource {
public:
    /// The address is http or https, with {z}, {x} and {y} in it. Throws if it is not.
    TileSource(QString address, QString credit);
    static TileSource openStreetMap();

    const QString& address() const { return address_; }
    /// Shown wherever its tiles are.
    const QString& credit() const { return credit_; }
    QUrl urlOf(const Tile& tile) const;

    bool operator==(const TileSource&) const = default;

private:
    QString address_;
    QString credit_;
};

/// The tiles that show a box of the local frame at about that resolution, from the middle outwards.
/// None for a frame in plain metres.
std::vector<Tile> tilesFor(const Frame& frame, const Box& box, double pixels_per_m);

}  // namespace transect
