#include "widgets/answers/answer_overlay.h"

#include "widgets/canvas/map_painter.h"

namespace transect {
namespace {

/// Qt draws lone legs many times faster than a wide polyline, and a level is being dragged.
void paintCased(QPainter& painter, const std::vector<QPolygonF>& lines, const QColor& ink) {
    QList<QLineF> legs;
    for (const QPolygonF& line : lines) {
        for (qsizetype i = 1; i < line.size(); ++i) legs << QLineF(line[i - 1], line[i]);
    }
    painter.setPen(QPen(Qt::white, 3.5));
    painter.drawLines(legs);
    painter.setPen(QPen(ink, 1.8));
    painter.drawLines(legs);
}

QPolygonF closed(QPolygonF ring) {
    ring << ring.front();
    return ring;
}

}  // namespace

LimitPicture LimitPicture::of(const ChanceMap& map, const Threshold& threshold) {
    LimitPicture picture{map.area(), map.scoresOf(threshold)};
    picture.contour = limitContourOf(picture.scores, map.area());
    const Grid& grid = picture.scores.grid;
    picture.doubt = QImage(grid.columns, grid.rows, QImage::Format_ARGB32_Premultiplied);
    const QRgb veil = qPremultiply(qRgba(255, 205, 205, 120));
    for (int row = 0; row < grid.rows; ++row) {
        auto* pixels = reinterpret_cast<QRgb*>(picture.doubt.scanLine(grid.rows - 1 - row));
        for (int column = 0; column < grid.columns; ++column)
            pixels[column] = isInDoubt(picture.scores.values[grid.index(column, row)]) ? veil : 0;
    }
    return picture;
}

void AnswerOverlay::setDrawing(bool is_drawing) {
    is_drawing_ = is_drawing;
    corners_.clear();
    emit changed();
}

bool AnswerOverlay::press(const Pointer& pointer) {
    // The divider is the only thing to take hold of, so it may be missed by more than a handle.
    constexpr double kSwipeReaches = 2;
    if (!is_drawing_)
        return swipe_x &&
               std::abs(pointer.position.x - *swipe_x) <= kSwipeReaches * pointer.reach_m;
    pointer_ = pointer.position;
    if (corners_.size() >= 3 && distance(pointer_, corners_.front()) <= pointer.reach_m) {
        finish(true);
    } else {
        corners_.push_back(pointer_);
    }
    return true;
}

void AnswerOverlay::move(const Pointer& pointer, bool dragging) {
    pointer_ = pointer.position;
    if (is_drawing_) return emit changed();
    if (!dragging || !swipe_x) return;
    swipe_x = pointer_.x;
    emit swiped();
}

void AnswerOverlay::doubleClick(const Pointer& /*pointer*/) {
    if (is_drawing_) finish(true);
}

bool AnswerOverlay::key(int key) {
    const bool ends = key == Qt::Key_Escape || key == Qt::Key_Enter || key == Qt::Key_Return;
    if (!is_drawing_ || !ends) return false;
    finish(key != Qt::Key_Escape);
    return true;
}

void AnswerOverlay::finish(bool is_kept) {
    const Ring corners = is_kept && corners_.size() >= 3 ? corners_ : Ring();
    setDrawing(false);
    emit drawn(corners);
}

void AnswerOverlay::paint(QPainter& painter, const Viewport& view) {
    painter.setRenderHint(QPainter::Antialiasing);
    std::vector<QPolygonF> lines;
    if (limit) {
        fillArea(painter, view, limit->area, limit->doubt, limit->scores.grid.bounds);
        // Without an outline, the map reaches further than the ground that is measured.
        painter.strokePath(view.map(limit->area.parts()), QPen(Qt::white, 1, Qt::DashLine));
        for (const Path& line : limit->contour) lines.push_back(view.map(line));
        paintCased(painter, lines, QColor(0xD7191C));
    }
    lines.clear();
    for (const Polygon& part : polygon.parts()) {
        for (const Ring* ring : part.rings()) lines.push_back(closed(view.map(*ring)));
    }
    if (!corners_.empty()) lines = {closed(view.map(corners_) << view.map(pointer_))};
    paintCased(painter, lines, QColor(0x1B2430));
    if (swipe_x) paintSwipe(painter, view);
}

void AnswerOverlay::paintSwipe(QPainter& painter, const Viewport& view) const {
    const Inks& inks = Inks::current();
    const double x = view.map(Point{*swipe_x, 0}).x();
    paintCased(painter,
               {QPolygonF() << QPointF(x, view.rect.top()) << QPointF(x, view.rect.bottom())},
               inks.accent);
    const QPointF grip(x, view.rect.center().y());
    painter.setPen(QPen(Qt::white, 2));
    painter.setBrush(inks.accent);
    painter.drawEllipse(grip, 11, 11);
    for (const double side : {-1.0, 1.0})
        painter.drawPolyline(
            QPolygonF({{3 * side, -4}, {7 * side, 0}, {3 * side, 4}}).translated(grip));
    painter.setFont(drawingFont());
    for (const auto& [left, text] : {std::pair(x - 64, "Before"), {x + 8, "After"}}) {
        const QRectF label(left, view.rect.top() + 8, 56, 20);
        painter.setPen(Qt::NoPen);
        painter.setBrush(inks.backing());
        painter.drawRoundedRect(label, 4, 4);
        painter.setPen(inks.text);
        painter.drawText(label, Qt::AlignCenter, text);
    }
}

}  // namespace transect
