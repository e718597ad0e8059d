#pragma once

#include <QWidget>

#include "widgets/plots/plot.h"
#include "widgets/style/theme.h"

class QCustomPlot;

namespace transect {

/// Shows a Plot. It keeps qcustomplot.h, which is slow to compile, to one source file.
class PlotView : public QWidget {
    Q_OBJECT

public:
    explicit PlotView(QWidget* parent = nullptr);

    void setPlot(Plot plot);
    const Plot& plot() const { return plot_; }
    QSize sizeHint() const override { return {300, 160}; }

signals:
    /// A click at this share of the plot's x_reach.
    void picked(double share);

protected:
    void changeEvent(QEvent* event) override;

private:
    Plot plot_;
    QCustomPlot* chart_;
};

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
