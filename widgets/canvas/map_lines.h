#pragma once

#include <QPainter>

/// Lines that show on any colour of a map, and are quick to draw.
namespace transect {

inline const QColor kShadow(0, 0, 0, 150);
/// A bright line in a dark casing stands out on any colour, even its own.
inline const QColor kCasing(20, 22, 28, 190);
constexpr double kCasingWidth = 1.5;

QColor faded(QColor colour, int alpha);

bool isScreen(const QPainter& painter);
/// False for a vector figure.
bool isOnPixels(const QPainter& painter);
/// Up to one pixel, Qt has a much faster line.
double fastLineWidth(const QPainter& painter);

void drawLine(QPainter& painter, const QPolygonF& points, const QColor& colour, double width,
              Qt::PenStyle dashes = Qt::SolidLine);
void drawCasedLine(QPainter& painter, const QPolygonF& points, const QColor& colour, double width,
                   Qt::PenStyle dashes = Qt::SolidLine);

}  // namespace transect
