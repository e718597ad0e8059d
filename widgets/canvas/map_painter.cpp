#include "widgets/canvas/map_painter.h"

#include "core/base/text.h"
#include "core/geo/circle.h"
#include "core/geo/region_ops.h"
#include "core/io/geodata/contours.h"
#include "core/workflow/answers/goal_answer.h"
#include "widgets/canvas/current_painter.h"
#include "widgets/canvas/map_lines.h"
#include "widgets/canvas/overlay_painter.h"
#include "widgets/canvas/robot_painter.h"
#include "widgets/canvas/sounding_painter.h"

namespace transect {
namespace {

/// A blank field has nothing to show, and must not hide the lake that is drawn over it.
double opacityOverBaseMap(const Raster& field) {
    const Spread spread = spreadOf(field.values);
    return spread.max > spread.min ? 0.8 : 0.15;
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
    painter_.fillPath(view_.map(scene_.unsurveyed.parts()), QBrush(inks_.line, Qt::BDiagPattern));
    for (const Polygon& keep_out : scene_.keep_outs)
        painter_.fillPath(view_.map(std::vector{keep_out}), faded(inks_.alarm, 45));
    if (!heat.raster) return;
    painter_.setOpacity(scene_.backdrop ? opacityOverBaseMap(*heat.raster) : 1);
    fillArea(painter_, view_, scene_.reachable, heat.image(), heat.raster->grid.bounds);
    painter_.setOpacity(1);
}

void MapPainter::paintLines(const Heat& heat) {
    painter_.setRenderHint(QPainter::Antialiasing);
    RobotPainter robots(painter_, scene_, style_, view_);
    OverlayPainter shapes(painter_, scene_, style_, view_);
    paintOutlines();
    shapes.paintShoals();
    if (style_.shows(Layer::Current) && !scene_.current.isStill())
        paintNote(paintCurrent(painter_, view_, scene_.current, scene_.area, text_scale_));
    if (style_.shows(Layer::Tracks)) robots.paintTracks();
    if (style_.shows(Layer::Samples)) scene_.soundings ? paintSurvey() : paintSamples();
    // Over the tracks, one of which could hide a digit and make 14 read as 4.
    if (style_.shows(Layer::Contours) && hasLayer(scene_, Layer::Contours) && heat.raster)
        paintContours(heat);
    if (style_.shows(Layer::Answer) && hasLayer(scene_, Layer::Answer)) paintAnswer();
    if (style_.shows(Layer::Crossings) && scene_.crossings) paintCrossings();
    if (scene_.backdrop && !scene_.backdrop->credits.isEmpty())
        paintNote(scene_.backdrop->credit());
    if (style_.shows(Layer::Tracks)) robots.paintCorrections();
    shapes.paint();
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
                drawLine(painter_, std::exchange(piece, {}), faded(ink, 170), 0.7);
            } else {
                piece << point;
            }
        }
        drawLine(painter_, piece, faded(ink, 170), 0.7);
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
    for (const Path& line : answer.limit.contour)
        drawCasedLine(painter_, view_.map(line), kAnswerColour, kWidth);
    if (!answer.peak) return;
    const Region circle({polygonInside(*answer.peak, kCircleSides)});
    painter_.fillPath(view_.map(intersection(circle, scene_.reachable).parts()), kDoubtColour);
    Path rim = circle.parts().front().outer;
    rim.push_back(rim.front());
    for (const Path& arc : partsInside(rim, scene_.reachable))
        drawCasedLine(painter_, view_.map(arc), kAnswerColour, 1);
    const QPointF top = view_.map(answer.peak->centre);
    for (const QPointF arm : {QPointF(6, 0), QPointF(0, 6)})
        drawCasedLine(painter_, QPolygonF({top - arm, top + arm}), kAnswerColour, kWidth);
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

}  // namespace transect
