#include "widgets/figure/figures.h"

#include "core/base/text.h"
#include "widgets/canvas/legends.h"
#include "widgets/canvas/map_key.h"
#include "widgets/canvas/map_painter.h"
#include "widgets/canvas/robot_painter.h"
#include "widgets/plots/plot_chart.h"

namespace transect {
namespace {

constexpr double kBelowAxis = 34;
constexpr double kCaption = 17;
constexpr double kGap = 9;

/// East and north from the area's south-west corner, or in a plain frame the coordinates
/// themselves.
class Axes {
public:
    explicit Axes(const Scene& scene) : Axes(scene, scene.area.bounds()) {}
    Axes(const Scene& scene, const Box& bounds)
        : bounds_(bounds), unit_(distanceAxis(bounds_.longerSide())) {
        if (!scene.frame.crs().empty() || norm(bounds_.min) > 10 * bounds_.diagonal())
            origin_ = scene.area.bounds().min;
    }

    double aspect() const { return bounds_.height() / bounds_.width(); }
    const Box& bounds() const { return bounds_; }

    double leftRoom() const {
        double widest = 0;
        for (const Tick& tick : ticks(&Point::y, 5))
            widest = std::max(widest, QFontMetricsF(drawingFont()).horizontalAdvance(tick.text));
        return widest + 24;
    }

    void paint(QPainter& painter, const Viewport& view, bool west, bool south,
               bool last_in_row = true) const {
        const QRectF frame = view.map(bounds_);
        painter.setFont(drawingFont());
        painter.setBrush(Qt::NoBrush);
        painter.setPen(QPen(Inks::print().text, 0.7));
        painter.drawRect(frame);
        for (const Tick& tick : ticks(&Point::x, std::clamp(frame.width() / 58, 1.6, 7.0))) {
            const double x = view.map(Point{origin_.x + tick.value * unit_.metres, 0}).x();
            painter.drawLine(QPointF(x, frame.bottom()), QPointF(x, frame.bottom() + 3));
            // The last label of one panel would run into the first of the next.
            const bool fits = last_in_row || x < frame.right() - 12;
            if (south && fits)
                painter.drawText(QRectF(x - 40, frame.bottom() + 3, 80, 15), Qt::AlignCenter,
                                 tick.text);
        }
        if (south)
            painter.drawText(QRectF(frame.center().x() - 60, frame.bottom() + 17, 120, 16),
                             Qt::AlignCenter, unit_.label("East"));
        for (const Tick& tick : ticks(&Point::y, std::clamp(frame.height() / 40, 1.6, 5.0))) {
            const double y = view.map(Point{0, origin_.y + tick.value * unit_.metres}).y();
            painter.drawLine(QPointF(frame.left() - 3, y), QPointF(frame.left(), y));
            if (west)
                painter.drawText(QRectF(frame.left() - 85, y - 8, 80, 16),
                                 Qt::AlignRight | Qt::AlignVCenter, tick.text);
        }
        if (west)
            paintUprightText(painter, {frame.left() - leftRoom() + 9, frame.center().y()},
                             frame.height() + 30, unit_.label("North"));
    }

private:
    std::vector<Tick> ticks(double Point::*axis, double count) const {
        return ticksFor({(bounds_.min.*axis - origin_.*axis) / unit_.metres,
                         (bounds_.max.*axis - origin_.*axis) / unit_.metres},
                        count);
    }

    Box bounds_;
    DistanceAxis unit_;
    Point origin_;
};

class MapSheet {
public:
    MapSheet(std::vector<MapPanel> panels, MapStyle style)
        : panels_(std::move(panels)), style_(std::move(style)), axes_(panels_.front().scene) {
        heats_ = heatsOnOneScale(panels_, style_);
        for (const Heat& heat : heats_) {
            if (heat.raster) key_ = heat;
        }
        for (const MapPanel& panel : panels_) {
            for (const KeyEntry& entry : keyOf(panel.scene, style_)) {
                if (std::ranges::count(legend_, entry) == 0) legend_.push_back(entry);
            }
        }
    }

    double heightFor(double width) const {
        return arrange({width, (panels_.size() > 1 ? 2.2 : 1.15) * width}).height +
               legendHeight(width);
    }

    void paint(QPainter& painter, QSizeF size, double dots) const {
        size.rheight() -= legendHeight(size.width());
        paintKey(&painter, legend_, legendRoom(size.width()).translated(0, size.height()),
                 Inks::print());
        const Arrangement grid = arrange(size);
        const QPointF corner((size.width() - grid.width) / 2 + axes_.leftRoom(),
                             (size.height() - grid.height) / 2 + top());
        QRectF all;
        for (int i = 0; i < std::ssize(panels_); ++i) {
            const int row = i / grid.columns;
            const QRectF frame(corner + QPointF(i % grid.columns * (grid.panel.width() + kGap),
                                                row * (grid.panel.height() + kGap + captionRoom()) +
                                                    grid.spare / 2),
                               grid.panel);
            all |= frame;
            const Viewport view = Viewport::fitting(axes_.bounds(), frame);
            paintPanel(painter, panels_[i].scene, heats_[i], view, dots);
            axes_.paint(painter, view, i % grid.columns == 0,
                        i + grid.columns >= std::ssize(panels_),
                        i % grid.columns == grid.columns - 1);
            const QString caption =
                panels_.size() > 1
                    ? QString("(%1) %2").arg(QChar('a' + i % 26)).arg(panels_[i].caption)
                    : panels_[i].caption;
            if (captionRoom() > 0)
                painter.drawText(QRectF(frame.left(), frame.top() - kCaption, frame.width() + kGap,
                                        kCaption - 2),
                                 Qt::AlignBottom, caption);
        }
        if (hasBar())
            paintColourBar(
                painter,
                QRectF(all.right() + 12, all.top() - grid.spare / 2, 0, all.height() + grid.spare),
                key_, Inks::print());
    }

private:
    struct Arrangement {
        int columns = 1;
        QSizeF panel;
        double width = 0;
        double height = 0;
        /// What the colour bar needs beyond the height of a flat map.
        double spare = 0;
    };

    QRectF legendRoom(double width) const {
        return {axes_.leftRoom(), 0, width - axes_.leftRoom(), 0};
    }
    double legendHeight(double width) const {
        return paintKey(nullptr, legend_, legendRoom(width), Inks::print());
    }
    bool hasBar() const { return key_.raster && style_.shows(Layer::ColourBar); }
    double captionRoom() const {
        return panels_.size() > 1 || !panels_.front().caption.isEmpty() ? kCaption : 0;
    }
    double top() const { return std::max(9.0, captionRoom()); }

    /// As many columns as leave each panel wide enough to read.
    Arrangement arrange(QSizeF size) const {
        const int count = static_cast<int>(panels_.size());
        const double beside = axes_.leftRoom() + (hasBar() ? 12 + colourBarWidth(key_, 200) : 16);
        const int most = std::clamp(
            floorToInt((size.width() - beside) / (axes_.aspect() < 0.4 ? 280 : 118)), 1, count);
        const int rows = (count + most - 1) / most;
        const int columns = (count + rows - 1) / rows;
        const double above_and_below = top() + kBelowAxis + (rows - 1) * (kGap + captionRoom());
        const double width =
            std::max(10.0, std::min((size.width() - beside - (columns - 1) * kGap) / columns,
                                    (size.height() - above_and_below) / rows / axes_.aspect()));
        const double maps = rows * width * axes_.aspect();
        const double label =
            hasBar() ? 0.8 * QFontMetricsF(drawingFont()).horizontalAdvance(key_.label) - 12 : 0;
        const double spare = std::clamp(std::min(label, 150.0) - maps, 0.0,
                                        std::max(0.0, size.height() - above_and_below - maps));
        return {columns,
                {width, width * axes_.aspect()},
                beside + columns * width + (columns - 1) * kGap,
                above_and_below + maps + spare,
                spare};
    }

    void paintPanel(QPainter& painter, const Scene& scene, const Heat& heat, const Viewport& view,
                    double dots) const {
        // SVG has neither clipping nor textures, so the ground is one picture, cut to shape.
        QImage ground((view.rect.size() * dots).toSize().expandedTo({1, 1}), QImage::Format_RGB32);
        ground.fill(Qt::white);
        {
            QPainter flat(&ground);
            MapPainter(flat, scene, style_, Viewport::fitting(axes_.bounds(), ground.rect()),
                       Inks::print())
                .paintGround(heat);
        }
        painter.drawImage(view.rect, ground);
        // Markers shrink with a small panel, which they would else bury.
        const double shrink =
            std::clamp(std::max(view.rect.width(), view.rect.height()) / 420, 0.42, 0.8);
        painter.save();
        painter.scale(shrink, shrink);
        const Viewport fine = Viewport::fitting(
            axes_.bounds(), QRectF(view.rect.topLeft() / shrink, view.rect.size() / shrink));
        MapPainter map(painter, scene, style_, fine, Inks::print());
        map.setTextScale(0.9 / shrink);
        map.paintLines(heat);
        RobotPainter(painter, scene, style_, fine).paint();
        painter.restore();
        if (style_.shows(Layer::ScaleBar) && view.rect.width() > 200)
            paintScaleBar(painter, view.rect.bottomLeft() + QPointF(16, -14),
                          std::min(130.0, view.rect.width() / 3), view.pixels_per_m, Inks::print());
    }

    std::vector<MapPanel> panels_;
    MapStyle style_;
    Axes axes_;
    std::vector<Heat> heats_;
    Heat key_;
    std::vector<KeyEntry> legend_;
};

}  // namespace

std::vector<Heat> heatsOnOneScale(const std::vector<MapPanel>& panels, const MapStyle& style) {
    std::vector<Heat> heats;
    Range shared{kInfinity, -kInfinity};
    for (const MapPanel& panel : panels) {
        const bool is_shown = canShow(panel.scene, style.kind) || panels.size() == 1;
        const Heat& heat = heats.emplace_back(is_shown ? heatOf(panel.scene, style) : Heat());
        if (heat.raster)
            shared = {std::min(heat.range.min, shared.min), std::max(heat.range.max, shared.max)};
    }
    for (Heat& heat : heats) {
        if (heat.raster) heat.range = shared;
    }
    return heats;
}

Figure mapFigure(std::vector<MapPanel> panels, MapStyle style) {
    const auto sheet = std::make_shared<const MapSheet>(std::move(panels), std::move(style));
    return {[sheet](double width) { return sheet->heightFor(width); },
            [sheet](QPainter& painter, QSizeF size, double dots) {
                sheet->paint(painter, size, dots);
            }};
}

Figure graphFigure(const Scene& scene, const GraphLayout& layout, const GraphStyle& style) {
    const std::shared_ptr<const MapState> map = scene.snapshot.map;
    if (!map || map->overlay.nodes.empty())
        fail("the mission has no graph at this time; rag is an algorithm that makes one");
    // A node by the edge reaches beyond the area, where the axes would have their labels.
    const Box bounds = graphBounds(map->overlay, layout, scene.area.bounds());
    const Axes axes(scene, bounds);
    const auto frameIn = [=](QSizeF size) {
        const double left = layout.isByForces() ? 6 : axes.leftRoom();
        const double key = paintGraphKey(nullptr, map->overlay, style,
                                         QRectF(left, 0, size.width() - left, 0), Inks::print());
        return QRectF({}, size).adjusted(left, key + 10, -16,
                                         layout.isByForces() ? -6 : -kBelowAxis);
    };
    return {[=](double width) {
                const QRectF frame = frameIn({width, width});
                return width - frame.height() +
                       frame.width() * std::min(1.15, bounds.height() / bounds.width());
            },
            [=](QPainter& painter, QSizeF size, double) {
                const Viewport view = Viewport::fitting(bounds, frameIn(size));
                if (!layout.isByForces()) {
                    painter.strokePath(view.map(scene.area.parts()), QPen(Inks::print().line, 0.6));
                    axes.paint(painter, view, true, true);
                }
                paintGraph(painter, map->overlay, layout, style, view, Inks::print());
                paintGraphKey(&painter, map->overlay, style,
                              QRectF(view.rect.left(), 3, size.width() - view.rect.left(), 0),
                              Inks::print());
            }};
}

Figure plotFigure(Plot plot) {
    const auto shared = std::make_shared<const Plot>(std::move(plot));
    return {[shared](double width) {
                constexpr int kTallestLegend = 360;
                return std::min(0.6 * width, 300.0) +
                       std::min(legendLayout(*shared, roundToInt(width)).height, kTallestLegend);
            },
            [shared](QPainter& painter, QSizeF size, double) {
                paintPlot(painter, QRectF({}, size), *shared, Inks::print());
            }};
}

double plotWidthMm(const Plot& plot) {
    return plot.series.size() > 4 ? 130 : Page::kOneColumnMm;
}

std::vector<MapPanel> panelsAt(const std::function<Scene(double)>& sceneAt,
                               const std::vector<double>& times_s) {
    if (times_s.size() > 26) fail("a strip has at most 26 panels, not {}", times_s.size());
    std::vector<MapPanel> panels;
    for (const double time_s : times_s)
        panels.push_back({sceneAt(time_s), "t = " + qt(formatDuration(time_s))});
    return panels;
}

}  // namespace transect
