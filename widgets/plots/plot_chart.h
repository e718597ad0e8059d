#pragma once

#include "widgets/plots/plot.h"
#include "widgets/style/theme.h"

class QCustomPlot;

/// How a Plot is drawn, on the screen and on paper.
namespace transect {

void prepareChart(QCustomPlot& chart);
void fillChart(QCustomPlot& chart, const Plot& plot, const Inks& inks, QSize size);

struct LegendLayout {
    int columns;
    /// 0 where there is nothing to tell apart.
    int height;
    int spare_width;
};

/// In as many columns as fit in a plot of that width.
LegendLayout legendLayout(const Plot& plot, int width);

/// Draws a plot as vectors and text, for figures. Call it on the GUI thread.
void paintPlot(QPainter& painter, const QRectF& rect, const Plot& plot, const Inks& inks);

}  // namespace transect
