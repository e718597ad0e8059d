#include "widgets/canvas/legends.h"

#include "core/base/text.h"

namespace transect {
namespace {

constexpr double kBarWidth = 11;

double widestTick(const std::vector<Tick>& ticks) {
    const QFontMetricsF metrics(drawingFont());
    double widest = 0;
    for (const Tick& tick : ticks) widest = std::max(widest, metrics.horizontalAdvance(tick.text));
    return widest;
}

std::vector<Tick> barTicks(const Heat& heat, double height) {
    const double count = std::clamp(height / 36, 2.0, 6.0);
    const std::vector<Tick> ticks = ticksFor(heat.range, count);
    // One number alone gives no scale.
    return ticks.size() > 1 ? ticks : ticksFor(heat.range, 2 * count);
}

}  // namespace

std::vector<Tick> ticksFor(const Range& range, double count) {
    const double step = roundStepBelow(1.99 * (range.max - range.min) / count);
    const int digits =
        std::clamp(2 + ceilToInt(std::log10(std::max(-range.min, range.max) / step)), 3, 12);
    std::vector<Tick> ticks;
    for (double i = std::ceil(range.min / step - 1e-9);
         i <= range.max / step + 1e-9 && ticks.size() < 30; i += 1) {
        QString label = qt(formatNumber(i * step, digits));
        if (label.startsWith('-')) label.replace(0, 1, "−");
        ticks.push_back({i * step, label});
    }
    return ticks;
}

double colourBarWidth(const Heat& heat, double height) {
    return kBarWidth + 6 + widestTick(barTicks(heat, height)) + 20;
}

void paintUprightText(QPainter& painter, QPointF centre, double room, const QString& text) {
    const QFontMetricsF metrics(painter.font());
    const double scale = std::clamp(room / metrics.horizontalAdvance(text), 0.75, 1.0);
    painter.save();
    painter.translate(centre);
    painter.rotate(-90);
    painter.scale(scale, scale);
    painter.drawText(QRectF(-room, -10, 2 * room, 20), Qt::AlignCenter,
                     metrics.elidedText(text, Qt::ElideMiddle, room / scale + 1));
    painter.restore();
}

void paintColourBar(QPainter& painter, const QRectF& rect, const Heat& heat, const Inks& inks) {
    const QRectF bar(rect.topLeft(), QSizeF(kBarWidth, rect.height()));
    QImage scale(1, 256, QImage::Format_RGB32);
    for (int y = 0; y < 256; ++y) scale.setPixel(0, y, heat.colours->at(1 - y / 255.0));
    painter.setRenderHint(QPainter::Antialiasing);
    painter.drawImage(bar, scale.scaled(8, 256));
    painter.setFont(drawingFont());
    painter.setBrush(Qt::NoBrush);
    painter.setPen(QPen(inks.line, 0.6));
    painter.drawRect(bar);
    painter.setPen(QPen(inks.text, 0.8));
    const std::vector<Tick> ticks = barTicks(heat, rect.height());
    for (const Tick& tick : ticks) {
        const double y = bar.bottom() - bar.height() * heat.range.share(tick.value);
        painter.drawLine(QPointF(bar.right(), y), QPointF(bar.right() + 3, y));
        painter.drawText(QRectF(bar.right() + 6, y - 10, 120, 20), Qt::AlignVCenter, tick.text);
    }
    paintUprightText(painter, {bar.right() + 6 + widestTick(ticks) + 11, bar.center().y()},
                     rect.height() + 12, heat.label);
}

void paintScaleBar(QPainter& painter, QPointF left, double longest, double pixels_per_m,
                   const Inks& inks) {
    const double metres = roundStepBelow(longest / pixels_per_m);
    const QPointF right = left + QPointF(metres * pixels_per_m, 0);
    const QString text = qt(formatDistance(metres));
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setFont(drawingFont());
    painter.setPen(Qt::NoPen);
    painter.setBrush(inks.backing());
    const double width =
        std::max(right.x() - left.x(), QFontMetricsF(painter.font()).horizontalAdvance(text) + 5);
    painter.drawRoundedRect(QRectF(left + QPointF(-6, -21), QSizeF(width + 12, 27)), 4, 4);
    painter.setPen(QPen(inks.text, 1.2));
    painter.drawPolyline(QPolygonF({left - QPointF(0, 4), left, right, right - QPointF(0, 4)}));
    painter.drawText(left + QPointF(5, -6), text);
}

}  // namespace transect
