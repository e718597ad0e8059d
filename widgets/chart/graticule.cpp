#include "widgets/chart/graticule.h"

#include "core/base/text.h"
#include "widgets/canvas/legends.h"

namespace transect {
namespace {

/// The least distance between two ticks, in the figure's units.
constexpr double kTicksApart = 130;
constexpr double kTickLength = 5;
constexpr double kSecondsInDegree = 3600;

/// In degrees: whole seconds, minutes or degrees that divide the next larger unit.
double angleStepAbove(double least_deg) {
    for (const double seconds : {0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0,
                                 600.0, 900.0, 1800.0, 3600.0, 7200.0, 18000.0, 36000.0}) {
        if (seconds >= least_deg * kSecondsInDegree) return seconds / kSecondsInDegree;
    }
    return 30;
}

/// "45°47′30″N", without the parts that are finer than the step.
QString angleText(double angle_deg, double step_deg, bool is_longitude) {
    angle_deg = std::remainder(angle_deg, 360);
    const long long tenths = std::llround(std::abs(angle_deg) * kSecondsInDegree * 10);
    const long long step_tenths = std::llround(step_deg * kSecondsInDegree * 10);
    std::string text = fmt::format("{}°", tenths / 36'000);
    if (step_tenths < 36'000) text += fmt::format("{:02}′", tenths / 600 % 60);
    if (step_tenths < 600) text += fmt::format("{:02}", tenths / 10 % 60);
    if (step_tenths < 10) text += fmt::format(".{}", tenths % 10);
    if (step_tenths < 600) text += "″";
    const char* sides = is_longitude ? "EW" : "NS";
    return qt(text + sides[angle_deg < 0 ? 1 : 0]);
}

Point coordinatesAt(QPointF at, const Viewport& view, const Frame& frame, const Crs& crs) {
    Point p = frame.toSource(view.unmap(at));
    reproject({&p, 1}, frame.crs(), crs);
    return p;
}

}  // namespace

std::vector<EdgeTick> ticksAlong(const QLineF& edge, double Point::*axis, const Viewport& view,
                                 const Frame& frame, const Crs& crs) {
    // Between so many probes, a coordinate changes as good as evenly.
    constexpr int kProbes = 48;
    const bool is_longitude = crs.geographic && axis == &Point::x;
    const double middle = coordinatesAt(view.rect.center(), view, frame, crs).*axis;
    const auto valueAt = [&](QPointF at) {
        const double value = coordinatesAt(at, view, frame, crs).*axis;
        return is_longitude ? middle + std::remainder(value - middle, 360) : value;
    };
    // The step is judged in the middle, so that opposite edges share it.
    const QPointF apart = (edge.p2() - edge.p1()) * (kTicksApart / edge.length());
    const double least = std::abs(valueAt(view.rect.center() + apart) - middle);
    if (!(least > 0)) return {};
    const double step = crs.geographic ? angleStepAbove(least) : roundStepBelow(2 * least);

    std::vector<EdgeTick> ticks;
    double before = valueAt(edge.p1());
    for (int probe = 1; probe <= kProbes; ++probe) {
        const double now = valueAt(edge.pointAt(real(probe) / kProbes));
        if (std::floor(before / step) != std::floor(now / step)) {
            const double value = step * std::floor(std::max(before, now) / step);
            const QPointF at =
                edge.pointAt((probe - 1 + (value - before) / (now - before)) / kProbes);
            const int digits = value == std::round(value) ? 3 : 12;
            ticks.push_back({at, value,
                             crs.geographic ? angleText(value, step, is_longitude)
                                            : qt(formatNumber(value, digits))});
        }
        before = now;
    }
    return ticks;
}

void paintGraticule(QPainter& painter, const Viewport& view, const Frame& frame, const Crs& crs) {
    const QRectF& rect = view.rect;
    const QPen tick_pen(Qt::black, 0.8, Qt::SolidLine, Qt::FlatCap, Qt::MiterJoin);
    QFont font = drawingFont();
    font.setPixelSize(10);
    painter.setFont(font);
    const auto paintAxis = [&](double Point::*axis, const QLineF& labelled, const QLineF& opposite,
                               QPointF outwards) {
        const std::vector<EdgeTick> far_ticks = ticksAlong(opposite, axis, view, frame, crs);
        for (const EdgeTick& tick : ticksAlong(labelled, axis, view, frame, crs)) {
            const auto twin = std::ranges::find(far_ticks, tick.value, &EdgeTick::value);
            painter.setPen(QPen(QColor(40, 50, 60, 45), 0.5));
            if (twin != far_ticks.end()) painter.drawLine(tick.at, twin->at);
            painter.setPen(tick_pen);
            painter.drawLine(tick.at, tick.at + kTickLength * outwards);
            const double to_corner = std::min(QLineF(tick.at, labelled.p1()).length(),
                                              QLineF(tick.at, labelled.p2()).length());
            if (2 * to_corner < QFontMetricsF(font).horizontalAdvance(tick.text)) continue;
            const QPointF centre = tick.at + (kTickLength + 8) * outwards;
            if (axis == &Point::x)
                painter.drawText(QRectF(centre - QPointF(60, 8), QSizeF(120, 16)), Qt::AlignCenter,
                                 tick.text);
            if (axis == &Point::y) paintUprightText(painter, centre, kTicksApart, tick.text);
        }
        for (const EdgeTick& tick : far_ticks)
            painter.drawLine(tick.at, tick.at - kTickLength * outwards);
    };
    paintAxis(&Point::x, {rect.bottomLeft(), rect.bottomRight()}, {rect.topLeft(), rect.topRight()},
              {0, 1});
    paintAxis(&Point::y, {rect.bottomLeft(), rect.topLeft()}, {rect.bottomRight(), rect.topRight()},
              {-1, 0});
    painter.setBrush(Qt::NoBrush);
    painter.setPen(QPen(Qt::black, 1.2, Qt::SolidLine, Qt::SquareCap, Qt::MiterJoin));
    painter.drawRect(rect);
}

}  // namespace transect
