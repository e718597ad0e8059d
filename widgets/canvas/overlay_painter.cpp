#include "widgets/canvas/overlay_painter.h"

#include "core/geo/circle.h"
#include "core/geo/region_ops.h"
#include "core/geo/water_cells.h"
#include "widgets/canvas/map_lines.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

Region unionOf(const std::vector<Disk>& disks) {
    // Enough to look round when one fills the window.
    constexpr int kSides = 48;
    std::vector<Polygon> polygons;
    polygons.reserve(disks.size());
    for (const Disk& disk : disks) polygons.push_back(polygonInside(disk, kSides));
    return mend(polygons).region;
}

}  // namespace

void OverlayPainter::paintShoals() {
    if (!style_.shows(Layer::Shoals) || !scene_.snapshot.map) return;
    const std::vector<Disk>& shoals = scene_.snapshot.map->overlay.shoals;
    if (shoals.empty()) return;
    const QPainterPath outline = view_.map(intersection(unionOf(shoals), scene_.area).parts());
    painter_.fillPath(outline, faded(kShoalColour, 70));
    painter_.strokePath(
        outline, QPen(kCasing, 1 + kCasingWidth, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    painter_.strokePath(outline, QPen(kShoalColour, 1));
}

void OverlayPainter::paint() {
    const Overlay none;
    const Overlay& overlay = scene_.snapshot.map ? scene_.snapshot.map->overlay : none;
    paintShapes(overlay);
    if (!overlay.cells.empty()) {
        if (style_.shows(Layer::Voronoi) || style_.shows(Layer::Overlay)) paintCells(overlay.cells);
    } else if (style_.shows(Layer::Voronoi)) {
        paintVoronoi();
    }
}

void OverlayPainter::paintShapes(const Overlay& overlay) {
    using Kind = Overlay::Marker::Kind;
    if (style_.shows(Layer::Overlay)) {
        painter_.setBrush(Qt::NoBrush);
        painter_.save();
        painter_.setClipRect(view_.rect, Qt::IntersectClip);
        for (const QPen& pen :
             {QPen(faded(kCasing, 110), 0.7 + kCasingWidth), QPen(faded(Qt::white, 210), 0.7)}) {
            painter_.setPen(pen);
            for (const Disk& disk : overlay.disks)
                painter_.drawEllipse(view_.map(Box::around(disk.centre, disk.radius_m)));
        }
        for (const Overlay::Line& line : overlay.lines)
            drawCasedLine(painter_, view_.map(line.points),
                          line.robot >= 0 ? robotColour(line.robot) : Qt::white, 1.4);
        painter_.restore();
        paintGraph(overlay);
    }
    const double small = overlay.markers.size() > 1500 ? 1 : 1.9;
    const double site = overlay.markers.size() > 60 ? small : 3.6;
    for (const Overlay::Marker& marker : overlay.markers) {
        if (!style_.shows(marker.kind == Kind::Basis ? Layer::Basis : Layer::Overlay)) continue;
        const QPointF at = view_.map(marker.position);
        if (marker.kind == Kind::Centroid) {
            for (const QPointF arm : {QPointF(4, 0), QPointF(0, 4)})
                drawCasedLine(painter_, QPolygonF({at - arm, at + arm}), Qt::white, 1.4);
        } else {
            const double radius = marker.kind == Kind::Site ? site : small;
            painter_.setPen(radius > 1 ? QPen(kShadow, 0.6) : QPen(Qt::NoPen));
            painter_.setBrush(marker.robot >= 0 ? robotColour(marker.robot) : QColor(Qt::white));
            painter_.drawEllipse(at, radius, radius);
        }
    }
}

void OverlayPainter::paintGraph(const Overlay& overlay) {
    const auto square = [&](int node) {
        return view_.map(Box::around(overlay.nodes[node].position, overlay.nodes[node].size_m / 2));
    };
    painter_.setBrush(Qt::NoBrush);
    // There are hundreds, so they are faint: dark for a light ground, and light for a dark one.
    for (const QPen& pen : {QPen(faded(Qt::black, 45), 1), QPen(faded(Qt::white, 80), 0.6)}) {
        painter_.setPen(pen);
        for (int node = 0; node < std::ssize(overlay.nodes); ++node)
            painter_.drawRect(square(node));
    }
    const int chosen = style_.selected_node;
    if (chosen < 0 || chosen >= std::ssize(overlay.nodes)) return;
    painter_.setPen(QPen(Qt::white, 1.2));
    painter_.setBrush(faded(Qt::white, 35));
    for (const auto& [a, b] : overlay.edges) {
        if (a != chosen && b != chosen) continue;
        painter_.drawRect(square(a + b - chosen));
        painter_.drawLine(view_.map(overlay.nodes[a].position),
                          view_.map(overlay.nodes[b].position));
    }
    painter_.setPen(QPen(QColor(255, 60, 50), 2.2));
    painter_.setBrush(faded(Qt::white, 70));
    painter_.drawRect(square(chosen));
}

void OverlayPainter::paintCells(const std::vector<Overlay::Cell>& cells) {
    // A wash that was strong enough to name the robot would hide the map, so a band inside the
    // outline does that. Many cells are too small for one.
    constexpr std::size_t kMostBanded = 20;
    constexpr double kBandsAcrossMap = 130;
    const double map_pixels = std::sqrt(scene_.reachable.area()) * view_.pixels_per_m;
    const double band_pixels = std::clamp(map_pixels / kBandsAcrossMap, 2.0, 5.0);
    const bool has_bands = cells.size() <= kMostBanded;
    for (const Overlay::Cell& cell : cells) {
        const QColor colour = cell.robot >= 0 ? robotColour(cell.robot) : QColor(Qt::white);
        painter_.fillPath(view_.map(cell.parts), faded(colour, has_bands ? 38 : 90));
        if (!has_bands) continue;
        const Region inner = shrunk(mend(cell.parts).region, band_pixels / 2 / view_.pixels_per_m);
        painter_.strokePath(view_.map(inner.parts()), QPen(faded(colour, 215), band_pixels));
    }
    for (const Overlay::Cell& cell : cells)
        painter_.strokePath(view_.map(cell.parts), QPen(kCasing, 1.2));
}

void OverlayPainter::paintVoronoi() {
    // It keeps what it has found of the water, which is most of the work.
    thread_local std::optional<WaterCells> outlines;
    if (!outlines || &outlines->water().parts() != &scene_.reachable.parts())
        outlines.emplace(scene_.reachable);
    const std::vector<RobotLog>& robots = scene_.snapshot.robots;
    std::vector<WaterVoronoi::Site> sites;
    std::vector<Overlay::Cell> cells;
    for (int robot = 0; robot < std::ssize(scene_.starts); ++robot) {
        if (scene_.snapshot.hasFailed(robot)) continue;
        const bool has_moved = robot < std::ssize(robots) && !robots[robot].track.empty();
        sites.push_back({has_moved ? robots[robot].track.back().position : scene_.starts[robot],
                         robot < std::ssize(scene_.speeds_mps) ? scene_.speeds_mps[robot] : 1});
        cells.push_back({{}, robot});
    }
    const std::vector<Region> regions = outlines->of(sites);
    for (std::size_t i = 0; i < cells.size(); ++i) cells[i].parts = regions[i].parts();
    paintCells(cells);
}

}  // namespace transect
