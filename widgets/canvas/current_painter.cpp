#include "widgets/canvas/current_painter.h"

#include <fmt/core.h>

#include <QPainterPath>

#include "core/base/text.h"
#include "widgets/style/theme.h"

namespace transect {

QString paintCurrent(QPainter& painter, const Viewport& view, const Current& current,
                     const Region& water, double size) {
    // In pixels.
    constexpr double kApart = 46;
    constexpr double kLongest = 26;
    constexpr double kHead = 5;
    const double strongest_mps = current.strongestIn(water);
    QPainterPath arrows;
    for (const Point place :
         Grid::covering(view.visible(), size * kApart / view.pixels_per_m).centres()) {
        const Point flow = current.at(place);
        if (!water.contains(place) || norm(flow) == 0) continue;
        const Point half = size * kLongest / 2 / view.pixels_per_m / strongest_mps * flow;
        const QLineF backwards(view.map(place + half), view.map(place - half));
        arrows.moveTo(backwards.p2());
        arrows.lineTo(backwards.p1());
        for (const double spread_deg : {-28.0, 28.0}) {
            arrows.moveTo(backwards.p1());
            arrows.lineTo(backwards.p1() +
                          QLineF::fromPolar(std::min(size * kHead, backwards.length() / 2),
                                            backwards.angle() + spread_deg)
                              .p2());
        }
    }
    // A dark rim keeps them in sight on the light end of a colour map.
    painter.strokePath(arrows, QPen(QColor(0, 0, 0, 90), 2.4 * size, Qt::SolidLine, Qt::RoundCap));
    painter.strokePath(arrows, QPen(QColor(255, 255, 255, 220), size, Qt::SolidLine, Qt::RoundCap));
    return qt(fmt::format("Arrows: the current, {}{} m/s", current.east ? "up to " : "",
                          formatNumber(strongest_mps, 2)));
}

}  // namespace transect
