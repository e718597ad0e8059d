#pragma once

#include "widgets/chart/chart.h"

namespace transect {

/// Draws a chart's contours, with labels that lie along them in gaps of the line. No label touches
/// another, or any of the rectangles that are `taken`.
void paintContourLines(QPainter& painter, const Chart& chart, const Viewport& view,
                       std::vector<QRectF> taken);

}  // namespace transect
