#include "widgets/canvas/navigable_view.h"

#include <QMouseEvent>

namespace transect {

NavigableView::NavigableView(QWidget* parent) : QWidget(parent) {
    setFocusPolicy(Qt::StrongFocus);
    setAttribute(Qt::WA_OpaquePaintEvent);
    setMinimumSize(160, 110);
}

Viewport NavigableView::fitted() const {
    const QRectF room = QRectF(rect()).marginsRemoved(margins_);
    Viewport view = Viewport::fitting(content_, room);
    view.rect = rect();
    view.pan(room.center() - view.rect.center());
    return view;
}

void NavigableView::fit() {
    stays_fitted_ = true;
    view_ = fitted();
    viewChanged();
}

void NavigableView::setContent(const Box& bounds, const QMarginsF& margins) {
    if (bounds.empty() || (bounds == content_ && margins == margins_)) return;
    const bool elsewhere = !bounds.overlaps(view_.visible()) ||
                           bounds.diagonal() > 3 * content_.diagonal() ||
                           3 * bounds.diagonal() < content_.diagonal();
    content_ = bounds;
    margins_ = margins;
    if (stays_fitted_ || elsewhere) fit();
}

void NavigableView::zoomBy(double factor) {
    zoomAt(factor, view_.rect.center());
}

void NavigableView::bringIntoView(Point place) {
    const QPointF pixel = view_.map(place);
    if (!view_.rect.marginsRemoved(margins_).contains(pixel)) panBy(view_.rect.center() - pixel);
}

void NavigableView::zoomAt(double factor, QPointF pixel) {
    const double whole = fitted().pixels_per_m;
    view_.zoom(
        std::clamp(view_.pixels_per_m * factor, whole / 10, whole * 1000) / view_.pixels_per_m,
        pixel);
    panBy({});
}

void NavigableView::panBy(QPointF pixels) {
    view_.pan(pixels);
    stays_fitted_ = false;
    viewChanged();
}

void NavigableView::mousePressEvent(QMouseEvent* event) {
    dragged_from_ = event->position();
    has_dragged_ = false;
}

void NavigableView::mouseMoveEvent(QMouseEvent* event) {
    if (!dragged_from_ ||
        (!has_dragged_ && (event->position() - *dragged_from_).manhattanLength() < 4))
        return;
    has_dragged_ = true;
    panBy(event->position() - std::exchange(*dragged_from_, event->position()));
}

void NavigableView::mouseReleaseEvent(QMouseEvent* event) {
    const bool was_pressed = dragged_from_.has_value();
    dragged_from_.reset();
    if (was_pressed && !has_dragged_ && event->button() == Qt::LeftButton)
        emit clicked(view_.unmap(event->position()));
}

void NavigableView::wheelEvent(QWheelEvent* event) {
    zoomAt(std::pow(1.0015, event->angleDelta().y()), event->position());
}

void NavigableView::keyPressEvent(QKeyEvent* event) {
    constexpr double kStep = 60;
    switch (event->key()) {
        case Qt::Key_Left: return panBy({kStep, 0});
        case Qt::Key_Right: return panBy({-kStep, 0});
        case Qt::Key_Up: return panBy({0, kStep});
        case Qt::Key_Down: return panBy({0, -kStep});
        case Qt::Key_Plus:
        case Qt::Key_Equal: return zoomBy(1.4);
        case Qt::Key_Minus: return zoomBy(1 / 1.4);
        case Qt::Key_0: return fit();
        default: return QWidget::keyPressEvent(event);
    }
}

void NavigableView::resizeEvent(QResizeEvent* /*event*/) {
    view_.rect = rect();
    if (stays_fitted_) view_ = fitted();
    viewChanged();
}

}  // namespace transect
