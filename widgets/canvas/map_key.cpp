#include "widgets/canvas/map_key.h"

#include <QPainter>

#include "core/base/text.h"
#include "core/model/goals/goal.h"
#include "widgets/canvas/map_painter.h"
#include "widgets/canvas/overlay_painter.h"
#include "widgets/canvas/robot_painter.h"
#include "widgets/canvas/sounding_painter.h"

namespace transect {
namespace {

using Swatch = KeyEntry::Shape;

constexpr double kKeyRowHeight = 17;
constexpr double kSwatchWidth = 24;

void addRobots(const Scene& scene, const MapStyle& style, std::vector<KeyEntry>& key) {
    // Beyond that, the colours repeat.
    constexpr int kMostNamed = 7;
    const std::vector<RobotLog>& robots = scene.snapshot.robots;
    const auto shows = [&](Layer layer) { return style.shows(layer) && hasLayer(scene, layer); };
    const bool has_moved =
        std::ranges::any_of(robots, [](const RobotLog& robot) { return !robot.track.empty(); });
    const int count = static_cast<int>(std::max(robots.size(), scene.starts.size()));
    const bool is_named = count > 1 && count <= kMostNamed &&
                          (shows(Layer::Robots) || shows(Layer::Tracks) || shows(Layer::Routes));
    for (int robot = 0; is_named && robot < count; ++robot)
        key.push_back({QString("Robot %1").arg(robot + 1), Swatch::Point, robotColour(robot)});
    const QColor colour = count == 1 ? robotColour(0) : QColor(200, 200, 200);
    if (has_moved && shows(Layer::Tracks)) key.push_back({"Track", Swatch::Line, colour});
    if (shows(Layer::Routes))
        key.push_back({has_moved ? "Route ahead" : "Tour",
                       has_moved ? Swatch::Dashes : Swatch::Line, colour});
    if (style.shows(Layer::Robots) && scene.depot)
        key.push_back({"Depot", Swatch::Square, QColor(30, 30, 30)});
    if (!style.shows(Layer::Tracks)) return;
    const auto isOff = [](const RobotLog& robot) {
        return !robot.track.empty() && robot.track.back().error != Point();
    };
    if (std::ranges::any_of(robots, isOff)) key.push_back({"True track", Swatch::Dots, Qt::white});
    if (!scene.believed.empty()) key.push_back({"Believed track", Swatch::Line, robotColour(0)});
    if (!scene.believed.empty() || !scene.snapshot.corrections.empty())
        key.push_back({"Corrected track", Swatch::Line, Qt::white});
}

void addSamples(const Scene& scene, std::vector<KeyEntry>& key) {
    key.push_back({"Sample", Swatch::Point, scene.soundings ? QColor(60, 140, 140) : Qt::white});
    for (const MarkCount& mark : scene.marks)
        key.push_back({qt(mark.label()), Swatch::Mark, {}, mark.example.state, mark.example.fault});
}

void addOverlay(const Scene& scene, const MapStyle& style, std::vector<KeyEntry>& key) {
    using Kind = Overlay::Marker::Kind;
    const Overlay& overlay = scene.snapshot.map->overlay;
    const auto has = [&](Kind kind) {
        return std::ranges::count(overlay.markers, kind, &Overlay::Marker::kind) > 0;
    };
    if (style.shows(Layer::Basis) && has(Kind::Basis))
        key.push_back({"Basis point", Swatch::Point, Qt::white});
    if (!style.shows(Layer::Overlay)) return;
    if (has(Kind::Site)) key.push_back({"Site", Swatch::Point, QColor(200, 200, 200)});
    if (has(Kind::Centroid)) key.push_back({"Centroid", Swatch::Cross, Qt::white});
    if (!overlay.disks.empty()) key.push_back({"Algorithm's disk", Swatch::Ring, Qt::white});
    if (!overlay.lines.empty()) key.push_back({"Algorithm's line", Swatch::Line, Qt::white});
    if (!overlay.nodes.empty()) key.push_back({"Node's square", Swatch::Area, Qt::white});
    if (!overlay.cells.empty() && !style.shows(Layer::Voronoi))
        key.push_back({"Cell", Swatch::Area, Qt::white});
}

void addAnswer(const Scene& scene, std::vector<KeyEntry>& key) {
    const GoalSpec& goal = scene.goal.value();
    if (goal.level)
        key.push_back({qt(formatNumber(*goal.level, 6) + " " + scene.quantity.unit).trimmed(),
                       Swatch::Line, kAnswerColour});
    if (goalNamed(goal.name).seeks_peak) key.push_back({"Peak", Swatch::Cross, kAnswerColour});
    key.push_back({"In doubt", Swatch::Square, QColor(205, 210, 215)});
}

void paintSwatch(QPainter& painter, const KeyEntry& entry, QPointF centre, const Inks& inks) {
    if (entry.shape == Swatch::Mark)
        return paintMark(painter, centre, entry.state, entry.fault, kMarkSize);
    const QPointF half(kSwatchWidth / 2 - 3, 0);
    const QRectF patch(centre - QPointF(7, 5), QSizeF(14, 10));
    const Qt::PenStyle dashes = entry.shape == Swatch::Dashes ? Qt::DashLine
                                : entry.shape == Swatch::Dots ? Qt::DotLine
                                                              : Qt::SolidLine;
    if (entry.shape == Swatch::Point || entry.shape == Swatch::Square ||
        entry.shape == Swatch::Hatch) {
        painter.setPen(QPen(inks.line, 0.8));
        painter.setBrush(QBrush(
            entry.colour, entry.shape == Swatch::Hatch ? Qt::BDiagPattern : Qt::SolidPattern));
        if (entry.shape == Swatch::Point) return painter.drawEllipse(centre, 3.5, 3.5);
        return painter.drawRect(entry.shape == Swatch::Hatch ? patch
                                                             : patch.adjusted(3, 1, -3, -1));
    }
    QPainterPath path;
    if (entry.shape == Swatch::Ring) {
        path.addEllipse(centre, 5, 5);
    } else if (entry.shape == Swatch::Area) {
        path.addRect(patch);
    } else if (entry.shape == Swatch::Cross) {
        path.addPolygon(QPolygonF({centre - QPointF(4, 0), centre + QPointF(4, 0)}));
        path.addPolygon(QPolygonF({centre - QPointF(0, 4), centre + QPointF(0, 4)}));
    } else {
        path.addPolygon(QPolygonF({centre - half, centre + half}));
        if (entry.shape == Swatch::Arrow)
            path.addPolygon(QPolygonF(
                {centre + half - QPointF(4, 3), centre + half, centre + half - QPointF(4, -3)}));
    }
    // Cased, as on the map.
    painter.strokePath(path, QPen(QColor(40, 44, 50), 3.2, Qt::SolidLine, Qt::FlatCap));
    painter.strokePath(path, QPen(entry.colour, 1.5, dashes, Qt::FlatCap));
}

}  // namespace

std::vector<KeyEntry> keyOf(const Scene& scene, const MapStyle& style) {
    std::vector<KeyEntry> key;
    if (!style.shows(Layer::Key)) return key;
    const auto shows = [&](Layer layer) { return style.shows(layer) && hasLayer(scene, layer); };
    addRobots(scene, style, key);
    if (shows(Layer::Samples)) addSamples(scene, key);
    if (scene.snapshot.map) addOverlay(scene, style, key);
    if (shows(Layer::Answer)) addAnswer(scene, key);
    if (shows(Layer::Voronoi)) key.push_back({"Voronoi cell", Swatch::Area, Qt::white});
    if (shows(Layer::Links)) key.push_back({"Radio link", Swatch::Line, kLinkColour});
    if (shows(Layer::Robots) && !scene.snapshot.failures.empty())
        key.push_back({"Failed", Swatch::Cross, kFailureColour});
    if (shows(Layer::Current)) key.push_back({"Current", Swatch::Arrow, Qt::white});
    if (shows(Layer::Shoals)) key.push_back({"Shoal", Swatch::Area, kShoalColour});
    if (!scene.keep_outs.empty()) key.push_back({"Keep-out", Swatch::Area, Inks::light().alarm});
    if (scene.reachable.parts().size() < scene.area.parts().size())
        key.push_back({"Out of reach", Swatch::Hatch, Qt::gray});
    if (!scene.change_colours.isEmpty() && style.kind == FieldKind::Mean)
        key.push_back({"No significant change", Swatch::Square, QColor(kInsignificantGrey)});
    if (!scene.unsurveyed.empty())
        key.push_back({"Not surveyed both times", Swatch::Hatch, Qt::gray});
    return key;
}

double paintKey(QPainter* painter, const std::vector<KeyEntry>& entries, const QRectF& rect,
                const Inks& inks) {
    constexpr double kGapBetween = 8;
    if (entries.empty()) return 0;
    QFont font = drawingFont();
    font.setPixelSize(11);
    QPointF at = rect.topLeft();
    for (const KeyEntry& entry : entries) {
        const bool is_small = entry.shape == Swatch::Point || entry.shape == Swatch::Mark;
        const double swatch = is_small ? kSwatchWidth / 2 : kSwatchWidth;
        const double width = swatch + 1 + QFontMetricsF(font).horizontalAdvance(entry.text);
        if (at.x() + width > rect.right() && at.x() > rect.left())
            at = {rect.left(), at.y() + kKeyRowHeight};
        if (painter) {
            painter->setRenderHint(QPainter::Antialiasing);
            paintSwatch(*painter, entry, at + QPointF(swatch, kKeyRowHeight) / 2, inks);
            painter->setFont(font);
            painter->setPen(inks.text);
            painter->drawText(QRectF(at + QPointF(swatch + 1, 0), QSizeF(width, kKeyRowHeight)),
                              Qt::AlignVCenter, entry.text);
        }
        at.rx() += width + kGapBetween;
    }
    return at.y() + kKeyRowHeight - rect.top();
}

MapKeyBar::MapKeyBar(const MapCanvas& canvas) {
    setObjectName("legend");
    fitHeight();
    connect(&canvas, &MapCanvas::redrawn, this, [this, &canvas] {
        std::vector<KeyEntry> entries = keyOf(canvas.scene(), canvas.mapStyle());
        if (entries == entries_) return;
        entries_ = std::move(entries);
        fitHeight();
        update();
    });
}

QRectF MapKeyBar::room() const {
    return QRectF(rect()).adjusted(8, 2, -8, -2);
}

void MapKeyBar::fitHeight() {
    // One row stays, so that the map does not jump as things come and go.
    setFixedHeight(4 + ceilToInt(std::max(kKeyRowHeight,
                                          paintKey(nullptr, entries_, room(), Inks::current()))));
}

void MapKeyBar::resizeEvent(QResizeEvent* /*event*/) {
    fitHeight();
}

void MapKeyBar::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), Inks::current().land);
    paintKey(&painter, entries_, room(), Inks::current());
}

}  // namespace transect
