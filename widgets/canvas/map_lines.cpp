#include "widgets/canvas/map_lines.h"

namespace transect {
namespace {

/// Qt draws a lone leg five to twenty times faster than its share of a wide polyline. The price is
/// that corners have no join.
void drawLegByLeg(QPainter& painter, const QPolygonF& points, QPen pen) {
    double drawn_pixels = 0;
    for (qsizetype i = 1; i < points.size(); ++i) {
        const QLineF leg(points[i - 1], points[i]);
        // The dashes go on from where the last leg left them.
        if (pen.style() != Qt::SolidLine) pen.setDashOffset(drawn_pixels / pen.widthF());
        painter.setPen(pen);
        painter.drawLine(leg);
        drawn_pixels += leg.length();
    }
}

}  // namespace

QColor faded(QColor colour, int alpha) {
    colour.setAlpha(alpha);
    return colour;
}

bool isScreen(const QPainter& painter) {
    return painter.device()->devType() == QInternal::Widget;
}

bool isOnPixels(const QPainter& painter) {
    return isScreen(painter) || painter.device()->devType() == QInternal::Image;
}

double fastLineWidth(const QPainter& painter) {
    return 1 / std::max(1.0, painter.device()->devicePixelRatioF());
}

void drawLine(QPainter& painter, const QPolygonF& points, const QColor& colour, double width,
              Qt::PenStyle dashes) {
    painter.setBrush(Qt::NoBrush);
    const QPen pen(colour, width, dashes, Qt::FlatCap, Qt::BevelJoin);
    // Only what moves is drawn straight on the screen, and there speed counts for most.
    if (isScreen(painter) && width > fastLineWidth(painter))
        return drawLegByLeg(painter, points, pen);
    painter.setPen(pen);
    // Filling the outline of one long, tangled line costs far more than that of many short ones.
    const qsizetype piece = isOnPixels(painter) && dashes == Qt::SolidLine ? 64 : points.size();
    for (qsizetype first = 0; first + 1 < points.size(); first += piece) {
        painter.drawPolyline(points.data() + first,
                             static_cast<int>(std::min(piece + 1, points.size() - first)));
    }
}

void drawCasedLine(QPainter& painter, const QPolygonF& points, const QColor& colour, double width,
                   Qt::PenStyle dashes) {
    drawLine(painter, points, kCasing, width + kCasingWidth);
    drawLine(painter, points, colour, width, dashes);
}

}  // namespace transect
