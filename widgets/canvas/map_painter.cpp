#include "widgets/canvas/map_painter.h"

#include "core/base/text.h"
#include "core/geo/circle.h"
#include "core/geo/region_ops.h"
#include "core/geo/water_cells.h"
#include "core/io/geodata/contours.h"
#include "core/workflow/answers/goal_answer.h"
#include "widgets/canvas/current_painter.h"
#include "widgets/canvas/sounding_painter.h"

namespace transect {
namespace {

const QColor kShadow(0, 0, 0, 150);
/// A bright line in a dark casing stands out on any colour, even its own.
const QColor kCasing(20, 22, 28, 190);
constexpr double kCasingWidth = 1.5;

QColor faded(QColor colour, int alpha) {
    colour.setAlpha(alpha);
    return colour;
}

/// A track on the screen, without the points that would not show.
template <typename PositionOf>
QPolygonF thinned(std::span<const Pose> track, const Viewport& view, double least_gap,
                  PositionOf positionOf) {
    QPolygonF points;
    for (const Pose& pose : track) {
        const QPointF point = view.map(positionOf(pose));
        if (points.isEmpty() || (point - points.last()).manhattanLength() > least_gap ||
            &pose == &track.back())
            points << point;
    }
    return points;
}

/// A blank field has nothing to show, and must not hide the lake that is drawn over it.
double opacityOverBaseMap(const Raster& field) {
    const Spread spread = spreadOf(field.values);
    return spread.max > spread.min ? 0.8 : 0.15;
}

bool isScreen(const QPainter& painter) {
    return painter.device()->devType() == QInternal::Widget;
}

/// Up to one pixel, Qt has a much faster line.
double fastLineWidth(const QPainter& painter) {
    return 1 / std::max(1.0, painter.device()->devicePixelRatioF());
}

/// Qt draws a lone leg five to twenty times faster than its share of a wide polyline. The price is
/// that corners have no join.
void drawLegByLeg(QPainter& painter, const QPolygonF& points, QPen pen) {
    double drawn_pixels = 0;
    for (qsizetype i = 1; i < points.size(); ++i) {
        const QLineF leg(points[i - 1], points[i]);
        // The dashes go on from where the last leg left them.
        if (pen.style() != Qt::SolidLine) pen.setDashOffset(drawn_pixels / pen.widthF());
        painter.setPen(pen);
        painter.drawLine(leg);
        drawn_pixels += leg.length();
    }
}

/// Routes are drawn anew in every frame, and each robot has a share of that time.
bool isSlowToCase(const QPolygonF& route, std::size_t robots) {
    // That much takes some milliseconds.
    constexpr double kMostCasedPixels = 6000;
    double pixels = 0;
    for (qsizetype i = 1; i < route.size(); ++i) pixels += QLineF(route[i - 1], route[i]).length();
    return pixels * real(robots) > kMostCasedPixels;
}

Region unionOf(const std::vector<Disk>& disks) {
    // Enough to look round when one fills the window.
    constexpr int kSides = 48;
    std::vector<Polygon> polygons;
    polygons.reserve(disks.size());
    for (const Disk& disk : disks) polygons.push_back(polygonInside(disk, kSides));
    return mend(polygons).region;
}

}  // namespace

void fillArea(QPainter& painter, const Viewport& view, const Region& area, const QImage& image,
              const Box& bounds) {
    // A texture repeats, so the edge pixels are doubled to keep the far side from bleeding in.
    QImage padded(image.width() + 2, image.height() + 2, QImage::Format_ARGB32_Premultiplied);
    for (int y = 0; y < padded.height(); ++y) {
        const auto* from = reinterpret_cast<const QRgb*>(
            image.constScanLine(std::clamp(y - 1, 0, image.height() - 1)));
        auto* to = reinterpret_cast<QRgb*>(padded.scanLine(y));
        std::copy_n(from, image.width(), to + 1);
        to[0] = from[0];
        to[image.width() + 1] = from[image.width() - 1];
    }
    const QRectF target = view.map(bounds);
    QBrush texture(padded);
    texture.setTransform(
        QTransform::fromTranslate(target.left(), target.top())
            .scale(target.width() / image.width(), target.height() / image.height())
            .translate(-1, -1));
    painter.save();
    painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
    painter.setClipRect(target.adjusted(-1, -1, 1, 1), Qt::IntersectClip);
    painter.fillPath(view.map(area.parts()), texture);
    painter.restore();
}

void MapPainter::paintGround(const Heat& heat) {
    painter_.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
    if (scene_.backdrop) scene_.backdrop->paint(painter_, view_);
    if (!scene_.backdrop)
        painter_.fillPath(view_.map(scene_.area.parts()),
                          scene_.is_of_water ? inks_.water : inks_.paper);
    if (scene_.reachable.parts().size() < scene_.area.parts().size()) {
        QPainterPath cut_off = view_.map(scene_.area.parts());
        cut_off.addPath(view_.map(scene_.reachable.parts()));
        painter_.fillPath(cut_off, QBrush(inks_.line, Qt::BDiagPattern));
    }
    for (const Polygon& keep_out : scene_.keep_outs)
        painter_.fillPath(view_.map(std::vector{keep_out}), faded(inks_.alarm, 45));
    if (!heat.raster) return;
    painter_.setOpacity(scene_.backdrop ? opacityOverBaseMap(*heat.raster) : 1);
    fillArea(painter_, view_, scene_.reachable, heat.image(), heat.raster->grid.bounds);
    painter_.setOpacity(1);
}

void MapPainter::paintLines(const Heat& heat) {
    painter_.setRenderHint(QPainter::Antialiasing);
    const Overlay none;
    const Overlay& overlay = scene_.snapshot.map ? scene_.snapshot.map->overlay : none;
    paintOutlines();
    if (style_.shows(Layer::Shoals) && !overlay.shoals.empty()) paintShoals(overlay.shoals);
    if (style_.shows(Layer::Current) && !scene_.current.isStill())
        paintNote(paintCurrent(painter_, view_, scene_.current, scene_.area, text_scale_));
    if (style_.shows(Layer::Tracks)) paintTracks(nullptr);
    if (style_.shows(Layer::Samples)) scene_.soundings ? paintSurvey() : paintSamples();
    // Over the tracks, one of which could hide a digit and make 14 read as 4.
    if (style_.shows(Layer::Contours) && hasLayer(scene_, Layer::Contours) && heat.raster)
        paintContours(heat);
    if (style_.shows(Layer::Answer) && hasLayer(scene_, Layer::Answer)) paintAnswer();
    if (style_.shows(Layer::Crossings) && scene_.crossings) paintCrossings();
    if (scene_.backdrop && !scene_.backdrop->credits.isEmpty())
        paintNote(scene_.backdrop->credit());
    paintCorrections();
    paintOverlay(overlay);
    if (!overlay.cells.empty()) {
        if (style_.shows(Layer::Voronoi) || style_.shows(Layer::Overlay)) paintCells(overlay.cells);
    } else if (style_.shows(Layer::Voronoi)) {
        paintVoronoi();
    }
}

void MapPainter::paintVoronoi() {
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

void MapPainter::paintLinks() {
    // Casing more would take the time of a frame.
    constexpr qsizetype kMostCased = 60;
    std::vector<Point> places;
    for (const RobotLog& robot : scene_.snapshot.robots) {
        if (!robot.track.empty()) places.push_back(robot.track.back().position);
    }
    QList<QLineF> links;
    for (std::size_t i = 0; i < places.size(); ++i) {
        for (std::size_t k = 0; k < i; ++k) {
            if (distance(places[i], places[k]) < scene_.radio_range_m)
                links << QLineF(view_.map(places[i]), view_.map(places[k]));
        }
    }
    if (links.size() > kMostCased) {
        painter_.setPen(QPen(faded(kLinkColour, 110), fastLineWidth(painter_)));
        return painter_.drawLines(links);
    }
    for (const QLineF& link : links) casedLine(QPolygonF({link.p1(), link.p2()}), kLinkColour, 1.8);
}

void MapPainter::paintOutlines() {
    painter_.strokePath(view_.map(scene_.area.parts()), QPen(inks_.line, 0.8));
    painter_.strokePath(view_.map(scene_.keep_outs), QPen(inks_.alarm, 1));
}

void MapPainter::paintContours(const Heat& heat) {
    Raster inside = *heat.raster;
    for (std::size_t cell = 0; cell < inside.values.size(); ++cell) {
        const bool is_grey = !heat.greyed.empty() && heat.greyed[cell];
        if (is_grey || !scene_.reachable.contains(inside.grid.centre(cell)))
            inside.values[cell] = kNoValue;
    }
    const Spread spread = spreadOf(inside.values);
    QFont font = drawingFont();
    font.setPixelSize(roundToInt(10 * text_scale_));
    painter_.setFont(font);
    std::vector<QRectF> labels;
    // More lines than this would only hide the map.
    constexpr double kMostLevels = 200;
    const bool is_chosen = scene_.contour_interval &&
                           (style_.kind == FieldKind::Mean || style_.kind == FieldKind::Possible) &&
                           spread.max - spread.min < kMostLevels * *scene_.contour_interval;
    const double interval = is_chosen ? *scene_.contour_interval
                                      : contourInterval(std::fmin(spread.min, heat.range.min),
                                                        std::fmax(spread.max, heat.range.max));
    for (const Contour& contour : traceContours(inside, interval)) {
        const QRgb ground = heat.colours->at(heat.range.share(contour.level));
        const QColor ink = inkOn(ground);
        const QPolygonF line = view_.map(contour.line);
        const QString text = qt(formatNumber(contour.level, 5));
        QRectF label(0, 0, QFontMetricsF(font).horizontalAdvance(text) + 4, 12 * text_scale_);
        label.moveCenter(line[line.size() / 2]);
        const bool labelled = pathLength(contour.line) * view_.pixels_per_m > 90 * text_scale_ &&
                              view_.map(scene_.area.bounds()).contains(label) &&
                              std::ranges::none_of(labels, [&](const QRectF& other) {
                                  return other.adjusted(-10, -6, 10, 6).intersects(label);
                              });
        // The line breaks for its label.
        QPolygonF piece;
        for (const QPointF& point : line) {
            if (labelled && label.contains(point)) {
                polyline(std::exchange(piece, {}), faded(ink, 170), 0.7);
            } else {
                piece << point;
            }
        }
        polyline(piece, faded(ink, 170), 0.7);
        if (!labelled) continue;
        labels.push_back(label);
        painter_.fillRect(label, QColor(ground));
        painter_.setPen(ink);
        painter_.drawText(label, Qt::AlignCenter, text);
    }
}

void MapPainter::paintAnswer() {
    constexpr double kWidth = 2.2;
    constexpr int kCircleSides = 96;
    const GoalAnswer answer =
        GoalAnswer::of(scene_.goal.value(), *scene_.snapshot.map, scene_.reachable);
    painter_.fillPath(view_.map(answer.limit.doubt.parts()), kDoubtColour);
    for (const Path& line : answer.limit.contour) casedLine(view_.map(line), kAnswerColour, kWidth);
    if (!answer.peak) return;
    const Region circle({polygonInside(*answer.peak, kCircleSides)});
    painter_.fillPath(view_.map(intersection(circle, scene_.reachable).parts()), kDoubtColour);
    Path rim = circle.parts().front().outer;
    rim.push_back(rim.front());
    for (const Path& arc : partsInside(rim, scene_.reachable))
        casedLine(view_.map(arc), kAnswerColour, 1);
    const QPointF top = view_.map(answer.peak->centre);
    for (const QPointF arm : {QPointF(6, 0), QPointF(0, 6)})
        casedLine(QPolygonF({top - arm, top + arm}), kAnswerColour, kWidth);
}

void MapPainter::paintShoals(const std::vector<Disk>& shoals) {
    const QPainterPath outline = view_.map(intersection(unionOf(shoals), scene_.area).parts());
    painter_.fillPath(outline, faded(kShoalColour, 70));
    painter_.strokePath(
        outline, QPen(kCasing, 1 + kCasingWidth, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    painter_.strokePath(outline, QPen(kShoalColour, 1));
}

void MapPainter::polyline(const QPolygonF& points, const QColor& colour, double width,
                          Qt::PenStyle dashes) {
    painter_.setBrush(Qt::NoBrush);
    const QPen pen(colour, width, dashes, Qt::FlatCap, Qt::BevelJoin);
    // Only what moves is drawn straight on the screen, and there speed counts for most.
    if (isScreen(painter_) && width > fastLineWidth(painter_))
        return drawLegByLeg(painter_, points, pen);
    painter_.setPen(pen);
    // Filling the outline of one long, tangled line costs far more than that of many short ones.
    const qsizetype piece = onPixels() && dashes == Qt::SolidLine ? 64 : points.size();
    for (qsizetype first = 0; first + 1 < points.size(); first += piece) {
        painter_.drawPolyline(points.data() + first,
                              static_cast<int>(std::min(piece + 1, points.size() - first)));
    }
}

void MapPainter::casedLine(const QPolygonF& points, const QColor& colour, double width,
                           Qt::PenStyle dashes) {
    polyline(points, kCasing, width + kCasingWidth);
    polyline(points, colour, width, dashes);
}

void MapPainter::paintTracks(const Snapshot* drawn) {
    const std::vector<RobotLog>& robots = scene_.snapshot.robots;
    std::size_t poses = 0;
    for (const RobotLog& robot : robots) poses += robot.track.size();
    const bool crowded = poses > 12'000 && onPixels();
    const double width = crowded ? fastLineWidth(painter_) : 1.3;
    // Until the mission ends, the old part gives way to what the robots have just done.
    constexpr int kOldTrackAlpha = 130;
    const bool is_under_way = !scene_.snapshot.stop_reason;
    for (std::size_t i = 0; i < robots.size(); ++i) {
        const std::size_t done =
            drawn && i < drawn->robots.size() ? drawn->robots[i].track.size() : 0;
        const std::span<const Pose> track = robots[i].track.span().subspan(
            std::min(robots[i].track.size(), done > 0 ? done - 1 : 0));
        const QColor colour = robotColour(static_cast<int>(i));
        const QPolygonF line =
            thinned(track, view_, crowded ? 4 : 1, [](const Pose& pose) { return pose.position; });
        if (is_under_way) {
            polyline(line, faded(colour, kOldTrackAlpha), fastLineWidth(painter_));
        } else {
            crowded ? polyline(line, colour, width) : casedLine(line, colour, width);
        }
        const auto isOff = [&](const Pose& pose) {
            return norm(pose.error) * view_.pixels_per_m > 3;
        };
        if (!drawn && !crowded && std::ranges::any_of(track, isOff)) {
            casedLine(thinned(track, view_, 2,
                              [](const Pose& pose) { return pose.position + pose.error; }),
                      Qt::white, 0.8, Qt::DotLine);
        }
    }
}

void MapPainter::paintWake(int robot) {
    // Long enough to show where a robot is heading, and short enough to draw in every frame.
    constexpr double kWakePixels = 140;
    constexpr std::size_t kMostPoses = 1500;
    const std::span<const Pose> track = scene_.snapshot.robots[robot].track.span();
    if (track.empty()) return;
    const double from_m = track.back().distance_m - kWakePixels / view_.pixels_per_m;
    const std::span<const Pose> recent = track.last(std::min(track.size(), kMostPoses));
    const std::span<const Pose> wake(
        std::ranges::lower_bound(recent, from_m, {}, &Pose::distance_m), recent.end());
    casedLine(thinned(wake, view_, 3, [](const Pose& pose) { return pose.position; }),
              robotColour(robot), 2);
}

void MapPainter::paintSamples() {
    const Snapshot& now = scene_.snapshot;
    const std::vector<Sample> corrected =
        now.corrections.empty() ? std::vector<Sample>() : now.correctedSamples();
    const std::span<const Sample> samples = corrected.empty() ? now.samples.span() : corrected;
    auto* image = dynamic_cast<QImage*>(painter_.device());
    if (image && samples.size() > 4000 && text_scale_ == 1) {
        // Too many for antialiased dots, and too close together to need them.
        const QTransform to_pixels = painter_.deviceTransform();
        const int size = std::max(2, roundToInt(1.2 * to_pixels.m11()));
        const QRect clip =
            to_pixels.mapRect(view_.rect).toRect() & image->rect().adjusted(0, 0, -size, -size);
        auto* pixels = reinterpret_cast<QRgb*>(const_cast<uchar*>(image->constBits()));
        for (const Sample& sample : samples) {
            const QPointF at = to_pixels.map(view_.map(sample.position)) - QPointF(size, size) / 2;
            if (!QRectF(clip).contains(at)) continue;
            for (int y = 0; y < size; ++y)
                std::fill_n(pixels + (static_cast<qsizetype>(at.y()) + y) * image->width() +
                                static_cast<int>(at.x()),
                            size, 0xFFF2F2F2);
        }
    } else {
        const double radius = samples.size() > 1500 ? 0.9 : samples.size() > 300 ? 1.4 : 2.2;
        painter_.setPen(samples.size() > 1500 ? QPen(Qt::NoPen) : QPen(kShadow, 0.6));
        painter_.setBrush(Qt::white);
        for (std::size_t i = 0; i < samples.size(); i += samples.size() / 50'000 + 1)
            painter_.drawEllipse(view_.map(samples[i].position), radius, radius);
    }
}

void MapPainter::paintSurvey() {
    const Soundings& soundings = *scene_.soundings;
    // They have the colours of the map itself, whichever field is on show.
    MapStyle of_values = style_;
    if (std::exchange(of_values.kind, FieldKind::Mean) != FieldKind::Mean) of_values = {};
    const Heat heat = heatOf(scene_, of_values);
    const auto placeOf = [&](std::size_t i) { return view_.map(soundings[i].position); };
    paintSoundings(painter_, view_.rect, soundings, placeOf, [&](double value) {
        return heat.colours ? heat.colours->at(heat.range.share(value)) : qRgb(255, 255, 255);
    });
    if (scene_.selection) paintSelection(painter_, view_.rect, *scene_.selection, placeOf);
}

void MapPainter::paintCrossings() {
    constexpr std::size_t kMostDrawn = 5000;
    const std::vector<TrackCrossing>& crossings = *scene_.crossings;
    if (crossings.empty()) return;
    const double reach = roundStepBelow(4 * std::max(rmsDifference(crossings), 1e-12));
    const ColourMap& colours = ColourMap::named("blue-red");
    painter_.setPen(QPen(Qt::black, 0.7));
    for (std::size_t i = 0; i < crossings.size(); i += crossings.size() / kMostDrawn + 1) {
        painter_.setBrush(QColor(colours.at(Range{-reach, reach}.share(crossings[i].difference))));
        painter_.drawEllipse(view_.map(crossings[i].position), 4.0, 4.0);
    }
    const std::string size = formatNumber(reach) + " " + scene_.quantity.unit;
    paintNote(
        qt(fmt::format("At crossings, the later pass reads from {0} less (blue) to {0} more (red)",
                       trimmed(size))));
}

void MapPainter::paintNote(const QString& text) {
    QFont font = drawingFont();
    font.setPixelSize(roundToInt(10 * text_scale_));
    painter_.setFont(font);
    const QFontMetricsF metrics(font);
    QRectF box(0, 0, metrics.horizontalAdvance(text) + 8, metrics.height() + 3);
    box.moveBottomLeft(view_.rect.bottomLeft() - QPointF(0, notes_height_));
    notes_height_ += box.height();
    painter_.fillRect(box, inks_.backing());
    painter_.setPen(inks_.text);
    painter_.drawText(box, Qt::AlignCenter, text);
}

/// The believed track beside the corrected one.
void MapPainter::paintCorrections() {
    if (!style_.shows(Layer::Tracks)) return;
    const Snapshot& now = scene_.snapshot;
    const auto trace = [&](std::span<const Sample> samples, const QColor& colour,
                           Qt::PenStyle dashes) {
        std::map<int, QPolygonF> lines;
        const double longest_step = scene_.area.bounds().longerSide() / 15 * view_.pixels_per_m;
        for (std::size_t i = 0; i < samples.size(); i += samples.size() / 20'000 + 1) {
            QPolygonF& line = lines[samples[i].robot];
            const QPointF next = view_.map(samples[i].position);
            // Samples this far apart were not taken along one track.
            if (!line.isEmpty() && QLineF(line.back(), next).length() > longest_step)
                casedLine(std::exchange(line, {}), colour, 1, dashes);
            line << next;
        }
        for (const auto& entry : lines) casedLine(entry.second, colour, 1, dashes);
    };
    if (!scene_.believed.empty()) {
        trace(scene_.believed.span(), robotColour(0), Qt::SolidLine);
        trace(now.samples.span(), Qt::white, Qt::SolidLine);
    } else if (!now.corrections.empty()) {
        trace(now.correctedSamples(), Qt::white, Qt::SolidLine);
    }
}

void MapPainter::paintCells(const std::vector<Overlay::Cell>& cells) {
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

void MapPainter::paintOverlay(const Overlay& overlay) {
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
            casedLine(view_.map(line.points), line.robot >= 0 ? robotColour(line.robot) : Qt::white,
                      1.4);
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
                casedLine(QPolygonF({at - arm, at + arm}), Qt::white, 1.4);
        } else {
            const double radius = marker.kind == Kind::Site ? site : small;
            painter_.setPen(radius > 1 ? QPen(kShadow, 0.6) : QPen(Qt::NoPen));
            painter_.setBrush(marker.robot >= 0 ? robotColour(marker.robot) : QColor(Qt::white));
            painter_.drawEllipse(at, radius, radius);
        }
    }
}

void MapPainter::paintGraph(const Overlay& overlay) {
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

void MapPainter::paintRoute(int robot) {
    const RobotLog& log = scene_.snapshot.robots[robot];
    if (!log.route) return;
    // A route with no track is a plan, of which nothing has been driven yet.
    const bool is_plan = log.track.empty();
    std::span<const Waypoint> ahead = is_plan ? std::span(*log.route) : log.routeAhead();
    if (!is_plan)
        ahead = ahead.first(
            std::min<std::size_t>(ahead.size(), 600 / scene_.snapshot.robots.size() + 2));
    QPolygonF line;
    if (!is_plan) line << view_.map(log.track.back().position);
    for (const Waypoint& waypoint : ahead) line << view_.map(waypoint.position);
    if (is_plan) {
        casedLine(line, robotColour(robot), 1.6);
    } else if (isScreen(painter_) && isSlowToCase(line, scene_.snapshot.robots.size())) {
        // The dark shows between the dashes, in place of a casing.
        polyline(line, kCasing, fastLineWidth(painter_));
        polyline(line, robotColour(robot), fastLineWidth(painter_), Qt::DashLine);
    } else {
        casedLine(line, robotColour(robot), 1.1, Qt::DashLine);
    }
    if (is_plan || std::ranges::count(ahead, true, &Waypoint::is_goal) > 30) return;
    painter_.setPen(QPen(Qt::white, 1));
    painter_.setBrush(robotColour(robot));
    for (const Waypoint& waypoint : ahead) {
        if (waypoint.is_goal) painter_.drawEllipse(view_.map(waypoint.position), 3, 3);
    }
}

void MapPainter::paintRobot(int robot, Point position, double heading) {
    const double size = scene_.starts.size() > 20 ? 0.65 : 1;
    QTransform place = QTransform::fromTranslate(view_.map(position).x(), view_.map(position).y());
    const QPolygonF hull = place.rotateRadians(-heading)
                               .scale(size, size)
                               .map(QPolygonF({{10, 0}, {-7, 6.5}, {-4, 0}, {-7, -6.5}}));
    painter_.setBrush(robotColour(robot));
    for (const QPen& pen :
         {QPen(kShadow, 3.2 * size, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin),
          QPen(Qt::white, 1.4 * size, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin)}) {
        painter_.setPen(pen);
        painter_.drawPolygon(hull);
    }
    if (!scene_.snapshot.hasFailed(robot)) return;
    const QPointF at = view_.map(position);
    for (const QPointF arm : {QPointF(9, 9), QPointF(9, -9)})
        casedLine(QPolygonF({at - size * arm, at + size * arm}), kFailureColour, 2.4);
}

void MapPainter::paintRobots(const Snapshot* drawn) {
    painter_.setRenderHint(QPainter::Antialiasing);
    const std::vector<RobotLog>& robots = scene_.snapshot.robots;
    if (drawn && style_.shows(Layer::Tracks)) paintTracks(drawn);
    const bool has_wakes = style_.shows(Layer::Tracks) && !scene_.snapshot.stop_reason;
    for (int robot = 0; robot < std::ssize(robots) && has_wakes; ++robot) paintWake(robot);
    for (int robot = 0; robot < std::ssize(robots) && style_.shows(Layer::Routes); ++robot)
        paintRoute(robot);
    if (style_.shows(Layer::Links) && scene_.radio_range_m) paintLinks();
    if (!style_.shows(Layer::Robots)) return;
    if (scene_.depot) {
        painter_.setPen(QPen(Qt::white, 1.5));
        painter_.setBrush(QColor(30, 30, 30));
        painter_.drawRect(QRectF(view_.map(*scene_.depot) - QPointF(4.5, 4.5), QSizeF(9, 9)));
    }
    for (int robot = 0; robot < std::max(std::ssize(robots), std::ssize(scene_.starts)); ++robot) {
        if (robot < std::ssize(robots) && !robots[robot].track.empty()) {
            paintRobot(robot, robots[robot].track.back().position,
                       robots[robot].track.back().heading);
        } else if (robot < std::ssize(scene_.starts)) {
            paintRobot(robot, scene_.starts[robot],
                       angleOf(scene_.reachable.bounds().centre() - scene_.starts[robot]));
        }
    }
}

}  // namespace transect
