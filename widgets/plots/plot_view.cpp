#include "widgets/plots/plot_view.h"

#include <QVBoxLayout>
#include <qcustomplot.h>

#include "core/base/text.h"
#include "widgets/panels/forms.h"

namespace transect {
namespace {

/// A dock that moves changes its size several times, and QCustomPlot would draw at each.
class PatientChart final : public QCustomPlot {
public:
    using QCustomPlot::QCustomPlot;

protected:
    void resizeEvent(QResizeEvent* /*event*/) override {
        setViewport(rect());
        replot(rpQueuedReplot);
    }
};

struct PlottedPoint {
    const Series* series = nullptr;
    qsizetype index = 0;
};

PlottedPoint nearestTo(QPointF pointer, const Plot& plot, const QCustomPlot& chart) {
    // A curve is read off above or below the pointer, so the way across counts for more.
    constexpr double kAcrossWeight = 3;
    PlottedPoint nearest;
    double least = kInfinity;
    for (const Series& series : plot.series) {
        for (qsizetype i = 0; i < series.x.size(); ++i) {
            const double across =
                kAcrossWeight * (chart.xAxis->coordToPixel(series.x[i]) - pointer.x());
            const double gap =
                square(across) + square(chart.yAxis->coordToPixel(series.y[i]) - pointer.y());
            if (!(gap < least)) continue;
            least = gap;
            nearest = {&series, i};
        }
    }
    return nearest;
}

QString textAt(const Plot& plot, const PlottedPoint& point) {
    const double x = point.series->x[point.index];
    const QString place =
        plot.categories.isEmpty() ? qt(formatNumber(x, 4)) : plot.categories.value(roundToInt(x));
    QStringList lines{point.series->name,
                      plot.y_label + ": " + qt(formatNumber(point.series->y[point.index], 4)),
                      plot.x_label.isEmpty() ? place : plot.x_label + ": " + place};
    lines.removeAll({});
    return lines.join('\n');
}

}  // namespace

PlotView::PlotView(QWidget* parent)
    : QWidget(parent),
      chart_(new PatientChart(this)),
      placeholder_(textLabel({}, "note")),
      readout_(new QLabel(chart_)),
      marker_(new QCPItemTracer(chart_)) {
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(chart_);
    layout->addWidget(placeholder_);
    setMinimumSize(100, 100);
    setFocusPolicy(Qt::StrongFocus);
    setAccessibleName("Plot");
    setAccessibleDescription("The arrows pan, plus and minus zoom, and 0 shows it all.");
    placeholder_->setAlignment(Qt::AlignCenter);
    placeholder_->setMargin(12);
    placeholder_->hide();
    readout_->setObjectName("plot-readout");
    readout_->setTextFormat(Qt::PlainText);
    readout_->setAttribute(Qt::WA_TransparentForMouseEvents);
    readout_->hide();
    marker_->setStyle(QCPItemTracer::tsCircle);
    marker_->setSize(8);
    marker_->setLayer("overlay");
    marker_->setVisible(false);
    chart_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    chart_->setFocusPolicy(Qt::NoFocus);
    chart_->setInteractions(QCP::iRangeDrag | QCP::iRangeZoom);
    // Otherwise each plot paints the window at once, with all else that waits to be painted.
    chart_->setPlottingHint(QCP::phImmediateRefresh, false);
    prepareChart(*chart_);
    connectPointer();
    // The legend's columns and the ticks depend on the size.
    connect(chart_, &QCustomPlot::beforeReplot, this, &PlotView::refill);
}

void PlotView::connectPointer() {
    connect(chart_, &QCustomPlot::mousePress, this,
            [this](QMouseEvent* event) { pressed_at_ = event->position(); });
    connect(chart_, &QCustomPlot::mouseRelease, this, [this](QMouseEvent* event) {
        const bool is_click = (event->position() - pressed_at_).manhattanLength() < 4;
        if (is_click && plot_.x_reach > 0 && event->button() == Qt::LeftButton)
            emit picked(chart_->xAxis->pixelToCoord(event->position().x()) / plot_.x_reach);
    });
    connect(chart_, &QCustomPlot::mouseDoubleClick, this, [this] { setZoom({}); });
    connect(chart_, &QCustomPlot::mouseMove, this, [this](QMouseEvent* event) {
        readOut(event->buttons() == Qt::NoButton ? std::optional(event->position()) : std::nullopt);
    });
    const auto keepRanges = [this] {
        const QCPRange x = chart_->xAxis->range();
        const QCPRange y = chart_->yAxis->range();
        if (!is_filling_) setZoom(Box{{x.lower, y.lower}, {x.upper, y.upper}});
    };
    for (QCPAxis* axis : {chart_->xAxis, chart_->yAxis})
        connect(axis, qOverload<const QCPRange&>(&QCPAxis::rangeChanged), this, keepRanges);
}

void PlotView::refill() {
    const QScopedValueRollback filling(is_filling_, true);
    fillChart(*chart_, plot_, Inks::current(), chart_->size());
    if (!zoom_) return;
    chart_->xAxis->setRange(zoom_->min.x, zoom_->max.x);
    chart_->yAxis->setRange(zoom_->min.y, zoom_->max.y);
}

void PlotView::setZoom(std::optional<Box> zoom) {
    const bool was_zoomed = std::exchange(zoom_, zoom).has_value();
    chart_->replot(QCustomPlot::rpQueuedReplot);
    if (was_zoomed != isZoomed()) emit zoomChanged();
}

void PlotView::readOut(std::optional<QPointF> pointer) {
    const bool is_inside = pointer && chart_->axisRect()->rect().contains(pointer->toPoint());
    const PlottedPoint point = is_inside ? nearestTo(*pointer, plot_, *chart_) : PlottedPoint();
    if (!point.series && readout_->isHidden()) return;
    readout_->setVisible(point.series != nullptr);
    marker_->setVisible(point.series != nullptr);
    if (point.series) {
        marker_->position->setCoords(point.series->x[point.index], point.series->y[point.index]);
        marker_->setPen(QPen(Inks::current().text, 1.2));
        marker_->setBrush(point.series->colour);
        readout_->setText(textAt(plot_, point));
        readout_->adjustSize();
        // In the corner that is further from the pointer.
        const QRect room = chart_->axisRect()->rect().adjusted(4, 2, -4, 0);
        readout_->move(
            pointer->x() > room.center().x() ? room.left() : room.right() - readout_->width(),
            room.top());
    }
    marker_->layer()->replot();
}

void PlotView::setPlot(Plot plot) {
    if (plot.x_label != plot_.x_label || plot.y_label != plot_.y_label) zoom_.reset();
    plot_ = std::move(plot);
    const bool is_blank =
        !placeholder_->text().isEmpty() &&
        std::ranges::all_of(plot_.series, [](const Series& series) { return series.x.isEmpty(); });
    placeholder_->setVisible(is_blank);
    chart_->setHidden(is_blank);
    chart_->replot(QCustomPlot::rpQueuedReplot);
}

void PlotView::setPlaceholder(const QString& text) {
    placeholder_->setText(text);
    setPlot(plot_);
}

void PlotView::keyPressEvent(QKeyEvent* event) {
    constexpr double kPanPixels = 40;
    constexpr double kZoomFactor = 1.4;
    const auto pan = [](QCPAxis* axis, double pixels) {
        const QCPRange range = axis->range();
        axis->setRange(axis->pixelToCoord(axis->coordToPixel(range.lower) + pixels),
                       axis->pixelToCoord(axis->coordToPixel(range.upper) + pixels));
    };
    const auto zoom = [this](double factor) {
        for (QCPAxis* axis : {chart_->xAxis, chart_->yAxis}) axis->scaleRange(1 / factor);
    };
    switch (event->key()) {
        case Qt::Key_Left: return pan(chart_->xAxis, -kPanPixels);
        case Qt::Key_Right: return pan(chart_->xAxis, kPanPixels);
        case Qt::Key_Up: return pan(chart_->yAxis, -kPanPixels);
        case Qt::Key_Down: return pan(chart_->yAxis, kPanPixels);
        case Qt::Key_Plus:
        case Qt::Key_Equal: return zoom(kZoomFactor);
        case Qt::Key_Minus: return zoom(1 / kZoomFactor);
        case Qt::Key_0: return setZoom({});
        default: return QWidget::keyPressEvent(event);
    }
}

void PlotView::leaveEvent(QEvent* /*event*/) {
    readOut({});
}

void PlotView::changeEvent(QEvent* event) {
    if (event->type() == QEvent::PaletteChange) chart_->replot(QCustomPlot::rpQueuedReplot);
}

}  // namespace transect
