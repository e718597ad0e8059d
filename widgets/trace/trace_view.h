#pragma once

#include <QWidget>

#include "widgets/canvas/scene.h"
#include "widgets/jobs/latest_job.h"
#include "widgets/trace/trace.h"

namespace transect {

/// Which part of a trace a rectangle shows.
struct TraceAxes {
    QRectF rect;
    Range along;
    Range values;
    /// Depths grow downwards.
    bool is_downward = false;

    QPointF map(const Trace& trace, std::size_t sounding) const;
};

/// Value against time. The left button draws a lasso, the others pan, and the wheel zooms.
class TraceView : public QWidget {
    Q_OBJECT

public:
    explicit TraceView(QWidget* parent = nullptr);

    /// `heat` gives the colours. A trace of as many soundings keeps the zoom.
    void setTrace(std::shared_ptr<const Trace> trace, Heat heat);
    void setSelection(std::shared_ptr<const Selection> selection);
    void setMarker(std::optional<std::size_t> sounding);

    /// Those of the picture on the screen.
    const TraceAxes& axes() const { return picture_.axes; }
    bool isUpToDate() const { return !job_.isBusy(); }
    QSize sizeHint() const override { return {600, 160}; }

signals:
    void lassoed(const transect::Selection& soundings, bool adds);
    /// Nothing when the pointer has left.
    void hovered(std::optional<std::size_t> sounding);

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    bool event(QEvent* event) override;

private:
    struct Picture {
        QImage image;
        TraceAxes axes;
    };

    Range whole() const;
    void showPart(Range along);
    void zoomAt(double factor, double share);
    void panBy(double share);
    void redraw();

    std::shared_ptr<const Trace> trace_;
    std::shared_ptr<const Selection> selection_;
    Heat heat_;
    Range along_;
    std::optional<std::size_t> marker_;
    QPolygonF loop_;
    std::optional<double> dragged_from_;
    Picture picture_;
    LatestJob job_{LatestJob::Overtaken::Finish};
};

}  // namespace transect
