#include "widgets/panels/compared_maps.h"

#include <QEvent>

#include "widgets/canvas/legends.h"
#include "widgets/canvas/map_painter.h"
#include "widgets/canvas/robot_painter.h"

namespace transect {
namespace {

constexpr double kMapCaptionHeight = 22;
constexpr double kMapGap = 6;

/// In the number of columns that makes the maps largest.
std::vector<QRectF> cellsFor(int count, const Box& area, const QRectF& room) {
    std::vector<QRectF> best;
    double largest = -kInfinity;
    for (int columns = 1; columns <= count; ++columns) {
        const int rows = (count + columns - 1) / columns;
        const QSizeF cell(room.width() / columns, room.height() / rows);
        const double scale =
            std::min((cell.width() - kMapGap) / area.width(),
                     (cell.height() - kMapCaptionHeight - kMapGap) / area.height());
        if (scale <= largest) continue;
        largest = scale;
        best.clear();
        for (int i = 0; i < count; ++i) {
            const int row = i / columns;
            best.emplace_back(
                room.topLeft() + QPointF(i % columns * cell.width(), row * cell.height()),
                cell - QSizeF(kMapGap, kMapGap));
        }
    }
    return best;
}

void paintCaptionedMap(QPainter& painter, const MapPanel& panel, const MapStyle& style,
                       const Heat& heat, const QRectF& cell, const Inks& inks) {
    const QRectF frame = cell.adjusted(0, kMapCaptionHeight, 0, 0);
    painter.fillRect(frame, inks.land);
    painter.fillRect(QRectF(frame.topLeft() - QPointF(0, 3), QSizeF(frame.width(), 3)),
                     algorithmColour(panel.caption.toStdString()));
    QFont font = drawingFont();
    font.setWeight(QFont::DemiBold);
    painter.setFont(font);
    painter.setPen(inks.text);
    painter.drawText(QRectF(cell.topLeft(), QSizeF(cell.width(), kMapCaptionHeight - 3)),
                     Qt::AlignVCenter, panel.caption);

    const Viewport view =
        Viewport::fitting(panel.scene.area.bounds(), frame.adjusted(4, 4, -4, -4));
    painter.save();
    painter.setClipRect(frame);
    MapPainter map(painter, panel.scene, style, view, inks);
    map.paintGround(heat);
    map.paintLines(heat);
    RobotPainter(painter, panel.scene, style, view).paint();
    painter.restore();
}

QImage sideBySide(const std::vector<MapPanel>& panels, const MapStyle& style, QSize size,
                  double pixel_ratio, const Inks& inks) {
    QImage picture(size * pixel_ratio, QImage::Format_RGB32);
    picture.setDevicePixelRatio(pixel_ratio);
    picture.fill(inks.paper);
    QPainter painter(&picture);
    const std::vector<Heat> heats = heatsOnOneScale(panels, style);
    const auto key =
        std::ranges::find_if(heats, [](const Heat& heat) { return heat.raster != nullptr; });
    const double bar_height = std::min(260.0, size.height() - 2 * kMapCaptionHeight);
    const double bar_width = key == heats.end() ? 0 : colourBarWidth(*key, bar_height) + kMapGap;
    const QRectF room(kMapGap, 0, size.width() - bar_width - kMapGap, size.height());
    const std::vector<QRectF> cells =
        cellsFor(static_cast<int>(panels.size()), panels.front().scene.area.bounds(), room);
    for (std::size_t i = 0; i < cells.size(); ++i)
        paintCaptionedMap(painter, panels[i], style, heats[i], cells[i], inks);
    if (key != heats.end())
        paintColourBar(painter, {room.right() + kMapGap / 2, kMapCaptionHeight, 0, bar_height},
                       *key, inks);
    painter.end();
    return picture;
}

}  // namespace

ComparedMaps::ComparedMaps() {
    setAccessibleName("The algorithms' maps");
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
}

void ComparedMaps::setMaps(std::vector<MapPanel> panels, MapStyle style) {
    panels_ = std::move(panels);
    style_ = std::move(style);
    redraw();
}

void ComparedMaps::redraw() {
    if (panels_.empty() || !isVisible() || height() < 3 * kMapCaptionHeight) return;
    job_.start([panels = panels_, style = style_, room = size(), ratio = devicePixelRatioF(),
                inks = Inks::current()](
                   const Progress&) { return sideBySide(panels, style, room, ratio, inks); },
               [this](QImage picture) {
                   picture_ = std::move(picture);
                   update();
               });
}

void ComparedMaps::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), Inks::current().paper);
    painter.drawImage(0, 0, picture_);
}

bool ComparedMaps::event(QEvent* event) {
    const QEvent::Type type = event->type();
    if (type == QEvent::Show || type == QEvent::Resize || type == QEvent::PaletteChange) redraw();
    return QWidget::event(event);
}

}  // namespace transect
