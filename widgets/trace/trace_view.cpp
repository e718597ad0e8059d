#include "widgets/trace/trace_view.h"

#include <QMouseEvent>

#include "widgets/canvas/legends.h"
#include "widgets/canvas/sounding_painter.h"
#include "widgets/tools/lasso.h"

namespace transect {
namespace {

constexpr QMarginsF kAxisRoom(62, 6, 14, 22);

TraceAxes axesFor(const Trace& trace, const QRectF& rect, const Range& along) {
    constexpr double kAirShare = 0.06;
    std::vector<double> values;
    for (const std::size_t i : trace.between(along.min, along.max))
        values.push_back(trace.soundings()[i].value);
    const Spread spread = values.empty() ? Spread{.mean = 0, .min = 0, .max = 0} : spreadOf(values);
    const double air = spread.max > spread.min ? kAirShare * (spread.max - spread.min)
                                               : std::max(1.0, 1e-3 * std::abs(spread.max));
    return {rect.marginsRemoved(kAxisRoom),
            along,
            {spread.min - air, spread.max + air},
            trace.quantity().isDepth() && spread.mean > 0};
}

void paintAxes(QPainter& painter, const Trace& trace, const TraceAxes& axes, const Inks& inks) {
    constexpr double kLabelsApart = 130;
    const QRectF& rect = axes.rect;
    painter.setFont(drawingFont());
    for (const Tick& tick : ticksFor(axes.values, std::max(2.0, rect.height() / 32))) {
        const double share = axes.values.share(tick.value);
        const double y = rect.top() + rect.height() * (axes.is_downward ? share : 1 - share);
        painter.setPen(QPen(inks.faint, 0.7));
        painter.drawLine(QPointF(rect.left(), y), QPointF(rect.right(), y));
        painter.setPen(inks.text);
        painter.drawText(QRectF(0, y - 8, rect.left() - 5, 16), Qt::AlignRight | Qt::AlignVCenter,
                         tick.text);
    }
    paintUprightText(painter, {11, rect.center().y()}, rect.height(), qt(trace.quantity().label()));
    const int labels = std::max(1, floorToInt(rect.width() / kLabelsApart));
    double last_x = -kInfinity;
    for (int label = 0; label < labels; ++label) {
        // Since pauses are cut short, each tick stands at a sounding and gives that one's time.
        const std::size_t sounding =
            trace.nearestAlong(std::lerp(axes.along.min, axes.along.max, (label + 0.5) / labels));
        const double x = axes.map(trace, sounding).x();
        if (x < std::max(rect.left(), last_x + kLabelsApart * 0.7) || x > rect.right()) continue;
        last_x = x;
        painter.drawLine(QPointF(x, rect.bottom()), QPointF(x, rect.bottom() + 3));
        painter.drawText(QRectF(x - kLabelsApart / 2, rect.bottom() + 4, kLabelsApart, 16),
                         Qt::AlignCenter, trace.labelOf(sounding));
    }
    painter.setPen(QPen(inks.line, 0.8));
    painter.drawPolyline(QPolygonF({rect.topLeft(), rect.bottomLeft(), rect.bottomRight()}));
}

}  // namespace

QPointF TraceAxes::map(const Trace& trace, std::size_t sounding) const {
    const double share = values.share(trace.soundings()[sounding].value);
    return rect.topLeft() + QPointF(rect.width() * along.share(trace.along(sounding)),
                                    rect.height() * (is_downward ? share : 1 - share));
}

TraceView::TraceView(QWidget* parent) : QWidget(parent) {
    setAccessibleName("Readings against time");
    setFocusPolicy(Qt::StrongFocus);
    setMouseTracking(true);
    setCursor(Qt::CrossCursor);
    setMinimumSize(200, 90);
}

Range TraceView::whole() const {
    const double air = trace_->length() > 0 ? trace_->length() / 200 : 1;
    return {-air, trace_->length() + air};
}

void TraceView::setTrace(std::shared_ptr<const Trace> trace, Heat heat) {
    const bool is_same_survey =
        trace && trace_ && trace->soundings().size() == trace_->soundings().size();
    if (trace != trace_) marker_.reset();
    trace_ = std::move(trace);
    heat_ = std::move(heat);
    if (trace_ && !is_same_survey) along_ = whole();
    redraw();
}

void TraceView::setSelection(std::shared_ptr<const Selection> selection) {
    selection_ = std::move(selection);
    redraw();
}

void TraceView::setMarker(std::optional<std::size_t> sounding) {
    marker_ = sounding;
    update();
}

void TraceView::redraw() {
    update();
    if (!trace_ || !isVisible()) return;
    const auto render = [trace = trace_, selection = selection_, heat = heat_, along = along_,
                         size = size(), ratio = devicePixelRatioF(),
                         inks = Inks::current()](const Progress&) {
        Picture picture{QImage(size * ratio, QImage::Format_RGB32),
                        axesFor(*trace, QRectF({}, size), along)};
        picture.image.setDevicePixelRatio(ratio);
        picture.image.fill(inks.paper);
        QPainter painter(&picture.image);
        paintAxes(painter, *trace, picture.axes, inks);
        const auto placeOf = [&](std::size_t i) { return picture.axes.map(*trace, i); };
        paintSoundings(painter, picture.axes.rect, trace->soundings(), placeOf,
                       [&](double value) { return heat.colours->at(heat.range.share(value)); });
        if (selection) paintSelection(painter, picture.axes.rect, *selection, placeOf);
        painter.end();
        return picture;
    };
    job_.start(render, [this](Picture picture) {
        picture_ = std::move(picture);
        update();
    });
}

void TraceView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), Inks::current().paper);
    if (!trace_) {
        painter.setPen(Inks::current().line);
        return painter.drawText(rect(), Qt::AlignCenter,
                                "A survey's readings show here, against time.");
    }
    painter.drawImage(0, 0, picture_.image);
    if (marker_ && axes().rect.contains(axes().map(*trace_, *marker_)))
        paintPointerRing(painter, axes().map(*trace_, *marker_));
    paintLasso(painter, loop_);
}

void TraceView::showPart(Range along) {
    const Range all = whole();
    const double width = std::min(along.max - along.min, all.max - all.min);
    const double start = std::clamp(along.min, all.min, std::max(all.min, all.max - width));
    along_ = {start, start + width};
    redraw();
}

void TraceView::zoomAt(double factor, double share) {
    constexpr double kNarrowestShare = 1e-6;
    const double width =
        std::max((along_.max - along_.min) / factor, kNarrowestShare * whole().max);
    const double start = std::lerp(along_.min, along_.max, share) - share * width;
    showPart({start, start + width});
}

void TraceView::panBy(double share) {
    const double step = share * (along_.max - along_.min);
    showPart({along_.min + step, along_.max + step});
}

void TraceView::mousePressEvent(QMouseEvent* event) {
    if (!trace_) return;
    if (event->button() == Qt::LeftButton) {
        loop_ = {event->position()};
    } else {
        dragged_from_ = event->position().x();
    }
}

void TraceView::mouseMoveEvent(QMouseEvent* event) {
    if (!trace_ || axes().rect.isEmpty()) return;
    const QRectF& plot = axes().rect;
    const double x = event->position().x();
    if (!loop_.isEmpty()) loop_ << event->position();
    if (dragged_from_) panBy((std::exchange(*dragged_from_, x) - x) / plot.width());
    setMarker(trace_->nearestAlong(
        std::lerp(axes().along.min, axes().along.max, (x - plot.left()) / plot.width())));
    emit hovered(marker_);
}

void TraceView::mouseReleaseEvent(QMouseEvent* event) {
    dragged_from_.reset();
    if (loop_.isEmpty()) return;
    Ring loop;
    // A loop that strays past the plot's ends must not catch what is out of sight.
    for (const QPointF point : std::exchange(loop_, {}))
        loop.push_back({std::clamp(point.x(), axes().rect.left(), axes().rect.right()), point.y()});
    update();
    if (!trace_) return;
    const auto placeOf = [&](std::size_t i) {
        const QPointF at = axes().map(*trace_, i);
        return Point{at.x(), at.y()};
    };
    emit lassoed(enclosedBy(loop, trace_->soundings().size(), placeOf),
                 event->modifiers().testFlag(Qt::ShiftModifier));
}

void TraceView::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
    if (trace_) showPart(whole());
}

void TraceView::wheelEvent(QWheelEvent* event) {
    if (!trace_ || axes().rect.isEmpty()) return;
    const double share = (event->position().x() - axes().rect.left()) / axes().rect.width();
    zoomAt(std::pow(1.0025, event->angleDelta().y()), std::clamp(share, 0.0, 1.0));
}

void TraceView::keyPressEvent(QKeyEvent* event) {
    if (!trace_) return QWidget::keyPressEvent(event);
    switch (event->key()) {
        case Qt::Key_Left: return panBy(-0.2);
        case Qt::Key_Right: return panBy(0.2);
        case Qt::Key_Plus:
        case Qt::Key_Equal: return zoomAt(1.6, 0.5);
        case Qt::Key_Minus: return zoomAt(1 / 1.6, 0.5);
        case Qt::Key_0: return showPart(whole());
        default: return QWidget::keyPressEvent(event);
    }
}

bool TraceView::event(QEvent* event) {
    const QEvent::Type type = event->type();
    if (type == QEvent::Leave) {
        setMarker(std::nullopt);
        emit hovered(std::nullopt);
    }
    if (type == QEvent::Show || type == QEvent::Resize || type == QEvent::PaletteChange) redraw();
    return QWidget::event(event);
}

}  // namespace transect
