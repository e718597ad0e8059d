#pragma once

#include <QLabel>

#include "widgets/plots/plot_chart.h"

class QCPItemTracer;

namespace transect {

/// Shows a Plot, which can be zoomed and panned, and reads out the point nearest to the pointer.
class PlotView : public QWidget {
    Q_OBJECT

public:
    explicit PlotView(QWidget* parent = nullptr);

    /// The zoom stays if it has the same axes as the last.
    void setPlot(Plot plot);
    /// Takes the place of a plot that has no numbers.
    void setPlaceholder(const QString& text);

    const Plot& plot() const { return plot_; }
    bool isZoomed() const { return zoom_.has_value(); }
    QSize sizeHint() const override { return {300, 160}; }

signals:
    /// A click at this share of the plot's x_reach.
    void picked(double share);
    void zoomChanged();

protected:
    void changeEvent(QEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void leaveEvent(QEvent* event) override;

private:
    void connectPointer();
    void refill();
    void setZoom(std::optional<Box> zoom);
    void readOut(std::optional<QPointF> pointer);

    Plot plot_;
    QCustomPlot* chart_;
    QLabel* placeholder_;
    QLabel* readout_;
    QCPItemTracer* marker_;
    /// The ranges of the axes that the user has chosen.
    std::optional<Box> zoom_;
    bool is_filling_ = false;
    QPointF pressed_at_;
};

}  // namespace transect
