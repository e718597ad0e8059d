#include "widgets/chart/chart_marks.h"

#include "core/base/text.h"
#include "core/geo/region_ops.h"
#include "core/geo/sample_spacing.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

using MarkKind = ChartMark::Kind;

const QColor kLimitRed(0xD7191C);
const QColor kMarkInk(0x1B2430);

/// Drawn as lines, since a brush's pattern is coarse in a PDF and lost in an SVG.
void hatch(QPainter& painter, const Region& region, const Viewport& view, const QPen& pen) {
    constexpr double kApart = 7;
    const double step_m = kApart / view.pixels_per_m;
    const Box& box = region.bounds();
    painter.setPen(pen);
    for (int line = 0; line * step_m < box.width() + box.height(); ++line) {
        const Point from{box.min.x - box.height() + line * step_m, box.min.y};
        for (const Segment& part : region.clip({from, from + Point{box.height(), box.height()}}))
            painter.drawLine(view.map(part.from), view.map(part.to));
    }
}

void paintArea(QPainter& painter, MarkKind kind, const Region& region, const Viewport& view) {
    if (region.empty()) return;
    if (kind == MarkKind::Insignificant)
        painter.fillPath(view.map(region.parts()), QColor(kInsignificantGrey));
    if (kind == MarkKind::Unsurveyed) {
        painter.fillPath(view.map(region.parts()), QColor(0xE9EBED));
        hatch(painter, region, view, QPen(QColor(kInsignificantGrey), 0.6));
    }
    if (kind == MarkKind::Doubt) {
        hatch(painter, region, view,
              QPen(QColor(255, 255, 255, 150), 1.3, Qt::SolidLine, Qt::FlatCap));
        hatch(painter, region, view, QPen(kLimitRed, 0.45, Qt::SolidLine, Qt::FlatCap));
    }
}

void paintLine(QPainter& painter, MarkKind kind, const QPolygonF& line) {
    painter.setBrush(Qt::NoBrush);
    const auto draw = [&](const QColor& ink, double width, Qt::PenStyle dashes = Qt::SolidLine) {
        painter.setPen(QPen(ink, width, dashes, Qt::FlatCap, Qt::RoundJoin));
        painter.drawPolyline(line);
    };
    if (kind == MarkKind::Guess) return draw(kMarkInk, 0.7, Qt::DashLine);
    // A white casing shows on any colour.
    draw(Qt::white, 3.2);
    draw(kind == MarkKind::Limit ? kLimitRed : kMarkInk, 1.7);
}

void paintFaintSamples(QPainter& painter, const Chart& chart, const Viewport& view) {
    constexpr double kApart = 3.5;
    constexpr std::size_t kMostDots = 8000;
    const std::vector<Point> places = positionsOf(chart.samples);
    painter.setPen(Qt::NoPen);
    for (const std::size_t i : thinned(places, kApart / view.pixels_per_m, kMostDots)) {
        if (!chart.relief->area.contains(places[i])) continue;
        QColor ink = inkOn(chart.colourAt(chart.relief->mean.at(places[i])));
        ink.setAlpha(95);
        painter.setBrush(ink);
        painter.drawEllipse(view.map(places[i]), 0.6, 0.6);
    }
}

/// Beside its dot, on the first side that is free. A value that has no room is left out.
void paintSampleValue(QPainter& painter, const QString& text, QPointF dot, const QRectF& frame,
                      std::vector<QRectF>& taken) {
    constexpr double kOff = 6.5;
    const QSizeF size(QFontMetricsF(painter.font()).horizontalAdvance(text) + 5, 13);
    for (const QPointF corner :
         {QPointF(kOff, -size.height() / 2), QPointF(-kOff - size.width(), -size.height() / 2),
          QPointF(-size.width() / 2, -kOff - size.height()), QPointF(-size.width() / 2, kOff)}) {
        const QRectF box(dot + corner, size);
        const auto touches = [&](const QRectF& other) { return other.intersects(box); };
        if (!frame.contains(box) || std::ranges::any_of(taken, touches)) continue;
        taken.push_back(box);
        painter.setPen(Qt::NoPen);
        painter.setBrush(QColor(255, 255, 255, 215));
        painter.drawRoundedRect(box, 2, 2);
        painter.setPen(kMarkInk);
        painter.drawText(box, Qt::AlignCenter, text);
        return;
    }
}

}  // namespace

void paintAreaMarks(QPainter& painter, const Chart& chart, const Viewport& view) {
    const Region shown = Region::of(view.visible());
    for (const ChartMark& mark : chart.marks) {
        if (!mark.area.empty()) paintArea(painter, mark.kind, intersection(mark.area, shown), view);
    }
}

void paintLineMarks(QPainter& painter, const Chart& chart, const Viewport& view) {
    const Region shown = Region::of(view.visible());
    for (const ChartMark& mark : chart.marks) {
        for (const Path& line : mark.lines) {
            for (const Path& part : partsInside(line, shown))
                paintLine(painter, mark.kind, view.map(part));
        }
    }
}

std::vector<QRectF> paintChartSamples(QPainter& painter, const Chart& chart, const Viewport& view) {
    // So many values still leave the map to be seen.
    constexpr std::size_t kMostLabelled = 70;
    if (chart.samples.size() > Chart::kFewSamples) {
        paintFaintSamples(painter, chart, view);
        return {};
    }
    const bool are_labelled = chart.shows_sample_values && chart.samples.size() <= kMostLabelled;
    const double radius = are_labelled ? 4.5 : chart.shows_sample_values ? 3 : 1.6;
    Observations samples = chart.samples;
    std::erase_if(samples, [&](const Observation& sample) {
        return !view.rect.contains(view.map(sample.position));
    });
    std::vector<QRectF> taken;
    for (const Observation& sample : samples) {
        const QPointF at = view.map(sample.position);
        const QRgb colour =
            chart.shows_sample_values ? chart.colourAt(sample.value) : kMarkInk.rgb();
        painter.setPen(QPen(inkOn(chart.colourAt(chart.relief->mean.at(sample.position))), 0.8));
        painter.setBrush(QColor(colour));
        painter.drawEllipse(at, radius, radius);
        taken.emplace_back(at - QPointF(radius, radius), QSizeF(2 * radius, 2 * radius));
    }
    if (!are_labelled) return taken;
    QFont font = drawingFont();
    font.setPixelSize(10);
    painter.setFont(font);
    for (const Observation& sample : samples) {
        const bool is_under = (sample.limit == Limit::Below) == (chart.factor > 0);
        const QString limit = sample.limit == Limit::None ? "" : is_under ? "<" : ">";
        paintSampleValue(painter, limit + chart.textOf(sample.value, 4), view.map(sample.position),
                         view.rect, taken);
    }
    return taken;
}

void paintMarkSample(QPainter& painter, const QRectF& box, MarkKind kind) {
    if (kind == MarkKind::Limit || kind == MarkKind::Polygon || kind == MarkKind::Guess) {
        const double middle = box.center().y();
        return paintLine(painter, kind,
                         QPolygonF()
                             << QPointF(box.left(), middle) << QPointF(box.right(), middle));
    }
    const Viewport view{box};
    paintArea(painter, kind, Region::of(view.visible()), view);
    painter.setPen(QPen(kMarkInk, 0.4));
    painter.setBrush(Qt::NoBrush);
    painter.drawRect(box);
}

}  // namespace transect
