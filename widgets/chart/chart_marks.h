#pragma once

#include "widgets/chart/chart.h"

/// What a chart draws over its colours: the answers, and the samples that they rest on.
namespace transect {

/// Those of the ground, which lie under the contours.
void paintAreaMarks(QPainter& painter, const Chart& chart, const Viewport& view);
void paintLineMarks(QPainter& painter, const Chart& chart, const Viewport& view);
/// Many are faint dots, and a few are large, with their values. Returns the room that those take.
std::vector<QRectF> paintChartSamples(QPainter& painter, const Chart& chart, const Viewport& view);
/// A small example of a mark, for the key.
void paintMarkSample(QPainter& painter, const QRectF& box, ChartMark::Kind kind);

}  // namespace transect
