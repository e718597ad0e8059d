#include "widgets/canvas/map_canvas.h"

#include <QMouseEvent>

#include "widgets/canvas/legends.h"
#include "widgets/canvas/map_painter.h"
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

QImage thumbnailOf(const Scene& scene, QSize size, const Inks& inks, double pixel_ratio) {
    const Box& bounds = scene.area.bounds();
    const Viewport view =
        Viewport::fitting(bounds.grown(0.04 * bounds.longerSide()), QRectF({}, size));
    return MapPicture::render(scene, {.layers = 0}, view, inks, pixel_ratio).image;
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
    tool_ = tool;
    tool_has_drag_ = false;
    setCursor(tool ? tool->cursor() : Qt::ArrowCursor);
    update();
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
    if (tool_) {
        painter.save();
        tool_->paint(painter, viewport());
        painter.restore();
    }
    MapPainter(painter, scene_, style_, viewport(), inks).paintRobots(&picture_.snapshot);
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
    if (!heat.raster || !style_.shows(Layer::ColourBar)) return;
    const double tall = std::min(240.0, height() - (style_.shows(Layer::ScaleBar) ? 66.0 : 36.0));
    const double wide = colourBarWidth(heat, tall);
    const QRectF bar(width() - wide - 8, 18, wide, tall);
    painter.drawRoundedRect(bar.adjusted(-8, -12, 2, 12), 4, 4);
    paintColourBar(painter, bar, heat, inks);
}

Pointer MapCanvas::pointerOf(const QMouseEvent& event) const {
    return {viewport().unmap(event.position()), event.modifiers(), 8 / viewport().pixels_per_m};
}

void MapCanvas::mousePressEvent(QMouseEvent* event) {
    tool_has_drag_ = tool_ && event->button() == Qt::LeftButton && tool_->press(pointerOf(*event));
    if (!tool_has_drag_) NavigableView::mousePressEvent(event);
    update();
}

void MapCanvas::mouseMoveEvent(QMouseEvent* event) {
    emit hovered(viewport().unmap(event->position()));
    if (!tool_has_drag_) NavigableView::mouseMoveEvent(event);
    if (!tool_) return;
    tool_->move(pointerOf(*event), tool_has_drag_);
    update();
}

void MapCanvas::mouseReleaseEvent(QMouseEvent* event) {
    if (tool_has_drag_) {
        tool_has_drag_ = false;
        tool_->release(pointerOf(*event));
    } else {
        NavigableView::mouseReleaseEvent(event);
    }
    update();
}

void MapCanvas::mouseDoubleClickEvent(QMouseEvent* event) {
    if (!tool_ || event->button() != Qt::LeftButton) return fit();
    tool_->doubleClick(pointerOf(*event));
    update();
}

void MapCanvas::keyPressEvent(QKeyEvent* event) {
    if (!tool_ || !tool_->key(event->key())) NavigableView::keyPressEvent(event);
    update();
}

bool MapCanvas::event(QEvent* event) {
    if (event->type() == QEvent::Leave) emit hovered({kNoValue, kNoValue});
    if (event->type() == QEvent::Show || event->type() == QEvent::PaletteChange) redraw();
    return NavigableView::event(event);
}

}  // namespace transect
