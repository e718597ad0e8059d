#pragma once

#include <QPainter>

#include "widgets/canvas/scene.h"
#include "widgets/canvas/viewport.h"
#include "widgets/style/theme.h"

namespace transect {

struct Tick {
    double value = 0;
    QString text;
};

/// Round values within a range, at most about `count`.
std::vector<Tick> ticksFor(const Range& range, double count);

/// The width that an upright colour bar needs, with its ticks and label.
double colourBarWidth(const Heat& heat, double height);
/// The bar spans the height of `rect`; its top and bottom ticks reach half a line beyond.
void paintColourBar(QPainter& painter, const QRectF& rect, const Heat& heat, const Inks& inks);

/// Of a round length, at most `longest` pixels.
void paintScaleBar(QPainter& painter, QPointF left, double longest, double pixels_per_m,
                   const Inks& inks);

/// Text that reads upwards, centred on `centre`, shrunk if it is longer than `room`.
void paintUprightText(QPainter& painter, QPointF centre, double room, const QString& text);

}  // namespace transect
