#include "widgets/chart/chart_panel.h"

#include "core/base/text.h"
#include "widgets/canvas/sounding_painter.h"
#include "widgets/chart/chart_marks.h"

namespace transect {
namespace {

const QColor kMuted(0x55606B);
constexpr double kGap = 16;
constexpr double kScaleHeight = 62;

QFont fontOf(int pixels, bool is_bold = false) {
    QFont font = drawingFont();
    font.setPixelSize(pixels);
    font.setWeight(is_bold ? QFont::DemiBold : QFont::Normal);
    return font;
}

/// Fills the panel from its top and from its bottom, and leaves the legend what remains.
class PanelPainter {
public:
    PanelPainter(QPainter& painter, const QRectF& panel) : painter_(painter), free_(panel) {}

    void addAbove(const QString& text, const QFont& font, const QColor& ink, double gap) {
        if (text.isEmpty()) return;
        const double height = heightOf(text, font, free_.width());
        paintText({free_.topLeft(), QSizeF(free_.width(), height)}, text, font, ink);
        free_.setTop(free_.top() + height + gap);
    }

    void addBelow(const QString& text, const QFont& font, const QColor& ink, double gap) {
        paintText(takeBelow(heightOf(text, font, free_.width()), gap), text, font, ink);
    }

    void addFact(const Fact& fact) {
        constexpr double kLabelWidth = 96;
        const QFont font = fontOf(11);
        const double height = std::max(heightOf(fact.first, font, kLabelWidth - kGap / 4),
                                       heightOf(fact.second, font, free_.width() - kLabelWidth));
        const QRectF row = takeBelow(height, 3);
        paintText({row.topLeft(), QSizeF(kLabelWidth - kGap / 4, height)}, fact.first, font,
                  kMuted);
        paintText(row.adjusted(kLabelWidth, 0, 0, 0), fact.second, font, Qt::black);
    }

    void addLogo(const QImage& logo) {
        constexpr double kTallest = 48;
        if (logo.isNull()) return;
        const QSizeF size =
            QSizeF(logo.size()).scaled(free_.width(), kTallest, Qt::KeepAspectRatio);
        painter_.drawImage(QRectF(free_.topLeft(), size), logo);
        free_.setTop(free_.top() + size.height() + kGap / 2);
    }

    void addMark(const ChartMark& mark) {
        constexpr QSizeF kSample(22, 12);
        paintMarkSample(painter_, {free_.topLeft() + QPointF(0, 1), kSample}, mark.kind);
        const double left = free_.left();
        free_.setLeft(left + kSample.width() + 6);
        addAbove(mark.label, fontOf(10), Qt::black, 8);
        free_.setLeft(left);
    }

    void addRule() {
        const QRectF line = takeBelow(kGap / 2, kGap / 2 + 2);
        painter_.setPen(QPen(QColor(0xC5CBD1), 0.6));
        painter_.drawLine(line.topLeft(), line.topRight());
    }

    QRectF takeBelow(double height, double gap) {
        const QRectF taken(free_.left(), free_.bottom() - height, free_.width(), height);
        free_.setBottom(taken.top() - gap);
        return taken;
    }

    const QRectF& free() const { return free_; }

private:
    /// Between words, unless one is too long for a line, as the name of a file or a system can be.
    static int wrappingOf(const QString& text, const QFont& font, double width) {
        const QRectF needed =
            QFontMetricsF(font).boundingRect({0, 0, width, 1e4}, Qt::TextWordWrap, text);
        return needed.width() > width ? Qt::TextWrapAnywhere : Qt::TextWordWrap;
    }

    static double heightOf(const QString& text, const QFont& font, double width) {
        // No text may take the room of the rest, however long a title the user gives.
        constexpr double kMostLines = 4;
        const QFontMetricsF metrics(font);
        const int wrapping = wrappingOf(text, font, width);
        return std::min(metrics.boundingRect({0, 0, width, 1e4}, wrapping, text).height(),
                        kMostLines * metrics.lineSpacing());
    }

    void paintText(const QRectF& box, const QString& text, const QFont& font,
                   const QColor& ink) const {
        painter_.setFont(font);
        painter_.setPen(ink);
        painter_.drawText(box, wrappingOf(text, font, box.width()), text);
    }

    QPainter& painter_;
    QRectF free_;
};

/// The bands as a column of boxes, with the levels at their joins. A bed's deepest is at the
/// bottom.
void paintLegend(QPainter& painter, const QRectF& room, const Chart& chart) {
    constexpr double kBoxWidth = 34;
    constexpr double kTallestBox = 21;
    constexpr double kLabelHeight = 12;
    const Relief& relief = *chart.relief;
    const auto [low, high] = chart.legendEnds();
    const int count = roundToInt((high - low) / relief.interval);
    const double height =
        std::min(kTallestBox, std::max(kTallestBox, room.height() - kLabelHeight) / count);
    const bool is_lowest_on_top = chart.is_bed == (chart.factor > 0);
    const auto yOf = [&](int step) {
        return room.top() + kLabelHeight / 2 + height * (is_lowest_on_top ? step : count - step);
    };
    for (int step = 0; step < count; ++step) {
        const QRectF box(QPointF(room.left(), yOf(step)),
                         QPointF(room.left() + kBoxWidth, yOf(step + 1)));
        painter.fillRect(box.normalized(),
                         QColor(chart.colourAt(low + (step + 0.5) * relief.interval)));
    }
    painter.setFont(fontOf(11));
    painter.setPen(QPen(Qt::black, 0.6));
    painter.setBrush(Qt::NoBrush);
    painter.drawRect(QRectF(room.left(), room.top() + kLabelHeight / 2, kBoxWidth, height * count));
    for (int step = 0; step <= count; step += ceilToInt(kLabelHeight / height)) {
        const QPointF join(room.left() + kBoxWidth, yOf(step));
        painter.drawLine(join, join + QPointF(4, 0));
        const double level = relief.interval * std::round(low / relief.interval + step);
        painter.drawText(QRectF(join + QPointF(8, -8), QSizeF(120, 16)), Qt::AlignVCenter,
                         chart.textOf(level));
    }
    PanelPainter key(painter, room.adjusted(90, kLabelHeight / 2, 0, 0));
    for (const ChartMark& mark : chart.marks) key.addMark(mark);
    if (chart.soundings)
        paintMarkLegend(painter, room.topLeft() + QPointF(82, 4), marksIn(*chart.soundings),
                        Inks::print());
}

/// Clockwise from the top of the page. A projected grid's own north is seldom the true one.
double northDeg(const Chart& chart, Point centre) {
    if (chart.frame.crs().empty()) return 0;
    constexpr double kStepDeg = 1e-4;
    const Point lon_lat = chart.frame.toLonLat({centre}).front();
    const Point south = chart.frame.fromLonLat({lon_lat - Point{0, kStepDeg}}).front();
    return 90 - degrees(angleOf(chart.frame.fromLonLat({lon_lat}).front() - south));
}

void paintNorthArrow(QPainter& painter, QPointF centre, double north_deg) {
    painter.save();
    painter.translate(centre);
    painter.rotate(north_deg);
    painter.setPen(QPen(Qt::black, 0.8, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    for (const double side : {-1.0, 1.0}) {
        painter.setBrush(side < 0 ? Qt::black : Qt::white);
        painter.drawPolygon(QPolygonF({{0, -14}, {9 * side, 26}, {0, 17}}));
    }
    painter.setFont(fontOf(13, true));
    painter.drawText(QRectF(-10, -32, 20, 16), Qt::AlignCenter, "N");
    painter.restore();
}

void paintScale(QPainter& painter, const QRectF& room, double pixels_per_m, double scale,
                bool is_in_feet) {
    constexpr double kFootM = 0.3048;
    constexpr double kBarHeight = 5;
    constexpr double kRoomForLabel = 24;
    const double unit_m = is_in_feet ? kFootM : 1;
    const double length = roundStepBelow((room.width() - kRoomForLabel) / pixels_per_m / unit_m);
    const double length_m = length * unit_m;
    const QString label = qt(is_in_feet ? formatNumber(length) + " ft" : formatDistance(length_m));
    const int blocks = formatNumber(length).find('5') == std::string::npos ? 4 : 5;
    const double block = length_m * pixels_per_m / blocks;
    const QPointF left(room.left(), room.center().y());
    painter.setPen(QPen(Qt::black, 0.7, Qt::SolidLine, Qt::SquareCap, Qt::MiterJoin));
    for (int i = 0; i < blocks; ++i) {
        painter.setBrush(i % 2 == 0 ? Qt::black : Qt::white);
        painter.drawRect(QRectF(left + QPointF(i * block, 0), QSizeF(block, kBarHeight)));
    }
    painter.setFont(fontOf(10));
    for (const auto& [along, text] : {std::pair(0.0, QString("0")), {blocks * block, label}})
        painter.drawText(QRectF(left + QPointF(along - 40, -16), QSizeF(80, 14)), Qt::AlignCenter,
                         text);
    painter.setPen(kMuted);
    painter.drawText(QRectF(left + QPointF(0, 9), QSizeF(room.width(), 14)), Qt::AlignVCenter,
                     qt(fmt::format("1 : {} at full size", formatNumber(scale))));
}

}  // namespace

void paintChartPanel(QPainter& painter, const QRectF& panel, const Chart& chart,
                     const Viewport& view, double scale) {
    constexpr double kArrowWidth = 52;
    PanelPainter column(painter, panel);
    // A long word shrinks before it is broken.
    int title_size = 25;
    const auto isTooWide = [&](const QString& word) {
        return QFontMetricsF(fontOf(title_size, true)).horizontalAdvance(word) > panel.width();
    };
    while (title_size > 11 && std::ranges::any_of(chart.title.split(' '), isTooWide)) --title_size;
    column.addLogo(chart.logo);
    column.addAbove(chart.title, fontOf(title_size, true), Qt::black, 3);
    column.addAbove(chart.subtitle, fontOf(12), kMuted, kGap + 4);
    column.addAbove(chart.label, fontOf(12, true), Qt::black, 6);

    for (auto note = chart.notes.rbegin(); note != chart.notes.rend(); ++note)
        column.addBelow(*note, fontOf(9), kMuted, 4);
    if (chart.is_of_water)
        column.addBelow("Not for navigation", fontOf(13, true), Inks::print().alarm, 2);
    column.addRule();
    const QRectF compass = column.takeBelow(kScaleHeight, 2);
    paintNorthArrow(painter, {compass.left() + 12, compass.center().y() + 2},
                    northDeg(chart, view.centre));
    paintScale(painter, compass.adjusted(kArrowWidth, 0, 0, 0), view.pixels_per_m, scale,
               chart.is_in_feet);
    column.addRule();
    for (auto line = chart.signature.rbegin(); line != chart.signature.rend(); ++line)
        column.addFact(*line);
    if (!chart.signature.empty()) column.addRule();
    for (auto fact = chart.facts.rbegin(); fact != chart.facts.rend(); ++fact)
        column.addFact(*fact);
    column.addRule();
    paintLegend(painter, column.free(), chart);
}

}  // namespace transect
