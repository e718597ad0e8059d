#pragma once

#include "widgets/chart/chart.h"

namespace transect {

/// All that stands beside a chart's map: its title, legend, facts, north arrow, scale and notes.
/// On paper, the map is `scale` times smaller than the ground.
void paintChartPanel(QPainter& painter, const QRectF& panel, const Chart& chart,
                     const Viewport& view, double scale);

}  // namespace transect
