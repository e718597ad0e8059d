#pragma once

#include <QPainter>

#include "core/io/geodata/frame.h"
#include "widgets/canvas/viewport.h"

namespace transect {

/// Where a round coordinate meets an edge of the map.
struct EdgeTick {
    QPointF at;
    double value = 0;
    QString text;
};

/// The ticks of one axis of `crs` along a line of the page.
std::vector<EdgeTick> ticksAlong(const QLineF& edge, double Point::*axis, const Viewport& view,
                                 const Frame& frame, const Crs& crs);

/// The map's frame, with the coordinates of `crs` below it and to its left, and a faint grid.
void paintGraticule(QPainter& painter, const Viewport& view, const Frame& frame, const Crs& crs);

}  // namespace transect
