#include "widgets/canvas/map_canvas.h"

#include <QMouseEvent>

#include "widgets/canvas/legends.h"
#include "widgets/canvas/map_painter.h"
#include "widgets/canvas/robot_painter.h"
#include "widgets/canvas/sounding_painter.h"

namespace transect {
namespace {

/// Kept free on the right, for the colour bar and the scale bar.
constexpr double kLegendRoom = 104;

}  // namespace

MapPicture MapPicture::render(const Scene& scene, const MapStyle& style, const Viewport& view,
                              const Inks& inks, double pixel_ratio) {
    MapPicture picture{QImage((view.rect.size() * pixel_ratio).toSize(), QImage::Format_RGB32),
                       view, heatOf(scene, style), scene.snapshot};
    picture.image.setDevicePixelRatio(pixel_ratio);
    picture.image.fill(inks.land);
    QPainter painter(&picture.image);
    MapPainter map(painter, scene, style, view, inks);
    map.paintGround(picture.heat);
    map.paintLines(picture.heat);
    painter.end();
    return picture;
}

QImage thumbnailOf(const Scene& scene, QSize size, const Inks& inks, double pixel_ratio,
                   unsigned layers) {
    const Box& bounds = scene.area.bounds();
    const Viewport view =
        Viewport::fitting(bounds.grown(0.04 * bounds.longerSide()), QRectF({}, size));
    return MapPicture::render(scene, {.layers = layers}, view, inks, pixel_ratio).image;
}

MapCanvas::MapCanvas(QWidget* parent) : NavigableView(parent) {
    setMouseTracking(true);
    setAccessibleName("Map");
    refresh_.setSingleShot(true);
    refresh_.setInterval(150);
    connect(&refresh_, &QTimer::timeout, this, &MapCanvas::redraw);
}

void MapCanvas::setScene(Scene scene) {
    const Snapshot& before = scene_.snapshot;
    const Snapshot& now = scene.snapshot;
    const bool only_moved_on = now.time_s > before.time_s && now.map == before.map &&
                               now.truth == before.truth && now.density == before.density;
    scene_ = std::move(scene);
    setContent(scene_.area.bounds(), {14, 14, kLegendRoom, 14});
    if (!only_moved_on) return redraw();
    if (!refresh_.isActive()) refresh_.start();
    update();
}

void MapCanvas::setMapStyle(const MapStyle& style) {
    if (style_ != style) {
        style_ = style;
        redraw();
    }
}

void MapCanvas::setTool(CanvasTool* tool) {
    if (dragging_ == tool_) dragging_ = nullptr;
    tool_ = tool;
    setCursor(tool ? tool->cursor() : Qt::ArrowCursor);
    update();
}

void MapCanvas::setOverlay(CanvasTool* overlay) {
    if (overlay_ == overlay) return;
    if (dragging_ == overlay_) dragging_ = nullptr;
    overlay_ = overlay;
    update();
}

void MapCanvas::offerLevel(bool is_offered, std::optional<double> level) {
    offers_level_ = is_offered;
    if (!is_dragging_level_) level_ = level;
    update();
}

QRectF MapCanvas::colourBarRect() const {
    if (!picture_.heat.raster || !style_.shows(Layer::ColourBar)) return {};
    const double tall = std::min(240.0, height() - (style_.shows(Layer::ScaleBar) ? 66.0 : 36.0));
    const double wide = colourBarWidth(picture_.heat, tall);
    return {width() - wide - 8, 18, wide, tall};
}

bool MapCanvas::isOnLevelBar(QPointF pixel) const {
    const QRectF bar = colourBarRect();
    return offers_level_ && style_.kind == FieldKind::Mean && !bar.isEmpty() &&
           bar.adjusted(-12, -4, 0, 4).contains(pixel);
}

void MapCanvas::dragLevel(QPointF pixel, bool is_final) {
    is_dragging_level_ = !is_final;
    const QRectF bar = colourBarRect();
    if (bar.isEmpty()) return;
    const Range& range = picture_.heat.range;
    const double share = std::clamp((bar.bottom() - pixel.y()) / bar.height(), 0.0, 1.0);
    // A round number for every pixel or two.
    const double step = roundStepBelow(2.5 * (range.max - range.min) / bar.height());
    const double level = step * std::round(std::lerp(range.min, range.max, share) / step);
    level_ = QString::number(level, 'g', 12).toDouble();
    update();
    emit levelDragged(*level_, is_final);
}

void MapCanvas::paintLevel(QPainter& painter, const QRectF& bar) const {
    if (!offers_level_ || !level_ || style_.kind != FieldKind::Mean) return;
    const double y =
        bar.bottom() - bar.height() * std::clamp(picture_.heat.range.share(*level_), 0.0, 1.0);
    painter.setPen(QPen(Qt::white, 1));
    painter.setBrush(QColor(0xD7191C));
    painter.drawPolygon(
        QPolygonF({{-10, -6}, {-1, -1.5}, {12, -1.5}, {12, 1.5}, {-1, 1.5}, {-10, 6}})
            .translated(bar.left(), y));
}

void MapCanvas::setMarker(std::optional<Point> place) {
    marker_ = place;
    update();
}

void MapCanvas::viewChanged() {
    redraw();
    emit viewMoved();
}

void MapCanvas::redraw() {
    refresh_.stop();
    if (!isVisible()) return;
    update();
    job_.start([scene = scene_, style = style_, view = viewport(), inks = Inks::current(),
                ratio = devicePixelRatioF()](
                   const Progress&) { return MapPicture::render(scene, style, view, inks, ratio); },
               [this](MapPicture picture) {
                   picture_ = std::move(picture);
                   update();
                   emit redrawn();
               });
}

void MapCanvas::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    const Inks& inks = Inks::current();
    if (picture_.view == viewport() && !picture_.image.isNull()) {
        painter.drawImage(0, 0, picture_.image);
    } else {
        // Until the new picture comes, the old one is moved into place.
        painter.fillRect(rect(), inks.land);
        if (!picture_.image.isNull())
            painter.drawImage(viewport().map(picture_.view.visible()), picture_.image);
    }
    for (CanvasTool* tool : {overlay_, tool_}) {
        if (!tool) continue;
        painter.save();
        tool->paint(painter, viewport());
        painter.restore();
    }
    RobotPainter(painter, scene_, style_, viewport()).paint(&picture_.snapshot);
    if (marker_) paintPointerRing(painter, viewport().map(*marker_));
    paintLegends(painter);
}

void MapCanvas::paintLegends(QPainter& painter) {
    const Inks& inks = Inks::current();
    const Heat& heat = picture_.heat;
    if (style_.shows(Layer::ScaleBar) && !scene_.area.empty())
        paintScaleBar(painter, {width() - kLegendRoom + 14, height() - 14.0}, kLegendRoom - 22,
                      viewport().pixels_per_m, inks);
    painter.setPen(Qt::NoPen);
    painter.setBrush(inks.backing());
    if (!heat.raster && !placeholder_.isEmpty()) {
        painter.setFont(drawingFont());
        const QRectF text = QFontMetricsF(painter.font())
                                .boundingRect(QRectF(rect()).adjusted(20, 0, -20, 0),
                                              Qt::AlignCenter | Qt::TextWordWrap, placeholder_);
        painter.drawRoundedRect(text.adjusted(-8, -5, 8, 5), 4, 4);
        painter.setPen(inks.text);
        painter.drawText(text, Qt::AlignCenter | Qt::TextWordWrap, placeholder_);
    }
    const QRectF bar = colourBarRect();
    if (bar.isEmpty()) return;
    painter.drawRoundedRect(bar.adjusted(-8, -12, 2, 12), 4, 4);
    paintColourBar(painter, bar, heat, inks);
    paintLevel(painter, bar);
}

Pointer MapCanvas::pointerOf(const QMouseEvent& event) const {
    return {viewport().unmap(event.position()), event.modifiers(), 8 / viewport().pixels_per_m};
}

void MapCanvas::mousePressEvent(QMouseEvent* event) {
    dragging_ = nullptr;
    if (event->button() == Qt::LeftButton) {
        if (isOnLevelBar(event->position())) return dragLevel(event->position(), false);
        for (CanvasTool* tool : {overlay_, tool_}) {
            if (!dragging_ && tool && tool->press(pointerOf(*event))) dragging_ = tool;
        }
    }
    overlay_has_click_ = dragging_ && dragging_ == overlay_;
    if (!dragging_) NavigableView::mousePressEvent(event);
    update();
}

void MapCanvas::mouseMoveEvent(QMouseEvent* event) {
    if (is_dragging_level_) return dragLevel(event->position(), false);
    emit hovered(viewport().unmap(event->position()));
    if (!dragging_) NavigableView::mouseMoveEvent(event);
    if (offers_level_ && event->buttons() == Qt::NoButton) {
        const Qt::CursorShape usual = tool_ ? tool_->cursor() : Qt::ArrowCursor;
        setCursor(isOnLevelBar(event->position()) ? Qt::SizeVerCursor : usual);
    }
    if (overlay_) overlay_->move(pointerOf(*event), dragging_ == overlay_);
    if (!tool_) return;
    tool_->move(pointerOf(*event), dragging_ == tool_);
    update();
}

void MapCanvas::mouseReleaseEvent(QMouseEvent* event) {
    if (is_dragging_level_) return dragLevel(event->position(), true);
    if (CanvasTool* tool = std::exchange(dragging_, nullptr)) {
        tool->release(pointerOf(*event));
    } else {
        NavigableView::mouseReleaseEvent(event);
    }
    update();
}

void MapCanvas::mouseDoubleClickEvent(QMouseEvent* event) {
    CanvasTool* tool = overlay_ && overlay_has_click_ ? overlay_ : tool_;
    if (!tool || event->button() != Qt::LeftButton) return fit();
    tool->doubleClick(pointerOf(*event));
    update();
}

void MapCanvas::keyPressEvent(QKeyEvent* event) {
    const auto uses = [&](CanvasTool* tool) { return tool && tool->key(event->key()); };
    if (!uses(overlay_) && !uses(tool_)) NavigableView::keyPressEvent(event);
    update();
}

bool MapCanvas::event(QEvent* event) {
    if (event->type() == QEvent::Leave) emit hovered({kNoValue, kNoValue});
    if (event->type() == QEvent::Show || event->type() == QEvent::PaletteChange) redraw();
    return NavigableView::event(event);
}

}  // namespace transect
