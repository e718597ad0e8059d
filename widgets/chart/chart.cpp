#include "widgets/chart/chart.h"

#include <QPicture>

#include <array>

#include "core/base/text.h"
#include "core/geo/region_ops.h"
#include "widgets/canvas/map_painter.h"
#include "widgets/canvas/sounding_painter.h"
#include "widgets/chart/chart_marks.h"
#include "widgets/chart/chart_panel.h"
#include "widgets/chart/contour_lines.h"
#include "widgets/chart/graticule.h"
#include "widgets/chart/hill_shade.h"

namespace transect {
namespace {

// In the figure's units, in which text is 12 high.
constexpr double kMargin = 42;
constexpr double kTickRoom = 20;
constexpr double kPanelWidth = 232;
constexpr double kPanelGap = 28;

constexpr double kFontPt = 7.5;
const QColor kLand(0xF3EEDF);
const QColor kUnsurveyed(0xF5F5F5);
const QColor kShore(0x33424F);

QSizeF unitsOf(const Page& page) {
    return QSizeF(page.width_mm, page.height_mm.value()) / page.mmPerUnit();
}

QRectF frameOn(const Page& page) {
    return QRectF({}, unitsOf(page))
        .adjusted(kMargin + kTickRoom, kMargin, -kMargin - kPanelWidth - kPanelGap,
                  -kMargin - kTickRoom);
}

/// The next of the scales that maps are drawn at, as in 1 : 2,500.
double roundScaleAbove(double least) {
    const double power = std::pow(10.0, std::floor(std::log10(least)));
    for (const double leading :
         {1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 6.0, 7.0, 7.5, 8.0, 9.0}) {
        if (leading * power >= least) return leading * power;
    }
    return 10 * power;
}

/// Draws into a picture that fills the frame. SVG has no clipping here, and this needs none.
void paintAsPicture(QPainter& painter, const QRectF& frame, double dots,
                    const std::function<void(QPainter&)>& draw) {
    QImage picture((frame.size() * dots).toSize(), QImage::Format_ARGB32_Premultiplied);
    picture.fill(Qt::transparent);
    QPainter inner(&picture);
    inner.scale(picture.width() / frame.width(), picture.height() / frame.height());
    inner.translate(-frame.topLeft());
    draw(inner);
    inner.end();
    painter.drawImage(frame, picture);
}

void paintGround(QPainter& painter, const Chart& chart, const Viewport& view, double dots) {
    if (!chart.outline.empty() && chart.is_of_water) painter.fillRect(view.rect, kLand);
    if (chart.backdrop)
        return paintAsPicture(painter, view.rect, dots,
                              [&](QPainter& inner) { chart.backdrop->paint(inner, view); });
    if (!chart.outline.empty())
        painter.fillPath(view.map(intersection(chart.outline, Region::of(view.visible())).parts()),
                         kUnsurveyed);
}

void paintRelief(QPainter& painter, const Chart& chart, const Viewport& view, double dots) {
    const Relief& relief = *chart.relief;
    for (const Band& band : relief.bands) {
        const QColor colour(chart.colourAt((band.low + band.high) / 2));
        // The thin stroke closes the seam that smoothing leaves between two bands.
        painter.setPen(QPen(colour, 0.4));
        painter.setBrush(colour);
        painter.drawPath(view.map(band.region.parts()));
    }
    if (chart.is_bed) {
        // The shading is soft, and needs few pixels.
        constexpr double kMostDots = 1.5;
        const QImage shade = hillShade(relief, -chart.factor);
        paintAsPicture(painter, view.rect, std::min(dots, kMostDots), [&](QPainter& inner) {
            fillArea(inner, view, relief.area, shade, relief.mean.grid.bounds);
        });
    }
}

void paintEdges(QPainter& painter, const Chart& chart, const Viewport& view) {
    painter.setBrush(Qt::NoBrush);
    if (chart.outline.empty()) {
        painter.setPen(QPen(kShore, 0.6, Qt::DashLine));
        if (!chart.soundings) painter.drawPath(view.map(chart.relief->area.parts()));
        return;
    }
    painter.setPen(QPen(kShore, 1, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    const Region shown = Region::of(view.visible());
    for (const Polygon& part : chart.outline.parts()) {
        for (const Ring* ring : part.rings()) {
            Path closed = *ring;
            closed.push_back(closed.front());
            for (const Path& line : partsInside(closed, shown))
                painter.drawPolyline(view.map(line));
        }
    }
}

/// Returns the room that it takes, which contours' labels keep out of.
QRectF paintDeepest(QPainter& painter, const Chart& chart, const Viewport& view) {
    if (!chart.deepest || !chart.relief->area.contains(chart.deepest->first)) return {};
    const auto& [position, value] = *chart.deepest;
    const QPointF at = view.map(position);
    QFont font = drawingFont();
    font.setBold(true);
    const QString text = QString::number(chart.factor * value, 'f', 1);
    const QRectF label(at + QPointF(5, -8),
                       QSizeF(QFontMetricsF(font).horizontalAdvance(text) + 4, 16));
    const QColor water(chart.colourAt(value));
    const QColor ink = inkOn(water.rgb());
    painter.setPen(Qt::NoPen);
    // The label may reach shallow water or the land, where its ink would not show.
    painter.setBrush(water);
    painter.drawRoundedRect(label.adjusted(-9, 1, 0, -1), 4, 4);
    painter.setBrush(ink);
    painter.drawEllipse(at, 2.2, 2.2);
    painter.setFont(font);
    painter.setPen(ink);
    painter.drawText(label, Qt::AlignVCenter, text);
    return label.adjusted(-9, 0, 0, 0);
}

void paintMap(QPainter& painter, const Chart& chart, const Viewport& view, double dots) {
    paintGround(painter, chart, view, dots);
    if (chart.soundings) {
        paintAsPicture(painter, view.rect, dots, [&](QPainter& inner) {
            paintSoundings(
                inner, view.rect, *chart.soundings,
                [&](std::size_t i) { return view.map((*chart.soundings)[i].position); },
                [&](double value) { return chart.colourAt(value); });
        });
    } else {
        paintRelief(painter, chart, view, dots);
        paintAreaMarks(painter, chart, view);
        // The samples are drawn last, but the contours' labels must know where they will be.
        QPicture samples;
        QPainter of_samples(&samples);
        std::vector<QRectF> taken = paintChartSamples(of_samples, chart, view);
        taken.push_back(paintDeepest(of_samples, chart, view));
        of_samples.end();
        paintContourLines(painter, chart, view, std::move(taken));
        paintLineMarks(painter, chart, view);
        paintChartSamples(painter, chart, view);
        paintDeepest(painter, chart, view);
    }
    paintEdges(painter, chart, view);
    paintGraticule(painter, view, chart.frame, chart.crs);
}

}  // namespace

std::pair<double, double> Chart::legendEnds() const {
    if (scale) return *scale;
    const double low = relief->bands.front().low;
    const double high = relief->bands.back().high;
    if (!is_diverging) return {low, high};
    return {std::min(low, -high), std::max(high, -low)};
}

QRgb Chart::colourAt(double value) const {
    const auto [low, high] = legendEnds();
    const double count = std::round((high - low) / relief->interval);
    const double band = std::clamp(std::floor((value - low) / relief->interval), 0.0, count - 1);
    // The very ends of a diverging scale are both nearly black.
    constexpr double kDivergingReach = 0.85;
    double share = count > 1 ? band / (count - 1) : 0.5;
    if (is_diverging) share = 0.5 + kDivergingReach * ((band + 0.5) / count - 0.5);
    return colours->at(factor < 0 ? 1 - share : share);
}

QString Chart::textOf(double value, int digits) const {
    if (is_of_directions) value -= 360 * std::floor(value / 360);
    return qt(formatNumber(factor * value, digits)).replace('-', QChar(0x2212));
}

bool Chart::isGuessAt(Point place) const {
    if (relief->variance.values.empty()) return false;
    return kDeviationsFor95 * std::sqrt(relief->variance.at(place)) > relief->interval;
}

Page pageFor(const Box& area, Paper paper, double dpi) {
    constexpr std::array<QSizeF, 3> kSizesMm{QSizeF(297, 210), QSizeF(420, 297),
                                             QSizeF(279.4, 215.9)};
    const QSizeF size = kSizesMm.at(static_cast<std::size_t>(paper));
    const Page wide{size.width(), size.height(), dpi, kFontPt};
    const Page tall{size.height(), size.width(), dpi, kFontPt};
    const auto scaleOn = [&](const Page& page) {
        return Viewport::fitting(area, frameOn(page)).pixels_per_m;
    };
    // The panel leaves a tall page a narrow frame, which only a narrow area fills.
    constexpr double kNeededGain = 1.15;
    return scaleOn(tall) > kNeededGain * scaleOn(wide) ? tall : wide;
}

Viewport chartView(const Box& area, const Page& page) {
    constexpr double kAirShare = 0.03;
    Viewport view = Viewport::fitting(area.grown(kAirShare * area.longerSide()), frameOn(page));
    const double units_per_paper_m = 1000 / page.mmPerUnit();
    view.pixels_per_m = units_per_paper_m / roundScaleAbove(units_per_paper_m / view.pixels_per_m);
    return view;
}

Figure chartFigure(Chart chart, const Page& page) {
    const auto paint = [chart = std::move(chart), page](QPainter& painter, QSizeF size,
                                                        double dots) {
        const Viewport view = chartView(chart.relief->area.bounds(), page);
        paintMap(painter, chart, view, dots);
        const QRectF panel(size.width() - kMargin - kPanelWidth, view.rect.top(), kPanelWidth,
                           view.rect.height());
        paintChartPanel(painter, panel, chart, view, 1000 / page.mmPerUnit() / view.pixels_per_m);
    };
    return {[page](double) { return unitsOf(page).height(); }, paint};
}

}  // namespace transect
