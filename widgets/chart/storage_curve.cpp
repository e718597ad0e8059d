#include "widgets/chart/storage_curve.h"

#include "widgets/canvas/legends.h"
#include "widgets/chart/survey_facts.h"

namespace transect {
namespace {

void paintCurve(QPainter& painter, const QRectF& room, const StorageTable& table,
                Amount StorageTable::Row::*column, Measures::Unit unit, const std::string& name) {
    const QRectF plot = room.adjusted(56, 8, -18, -38);
    const double most = (table.rows.back().*column).high;
    if (most >= 2e6) unit.symbol = "million " + unit.symbol;
    const double scale = most >= 2e6 ? 1e-6 : 1;
    const Range across{0, most > 0 ? 1.03 * scale * most : 1};
    const double top = table.rows.back().elevation;
    const Range up{table.rows.size() > 1 ? table.rows.front().elevation : top - 1, top};
    const auto xOf = [&](double value) { return plot.left() + plot.width() * across.share(value); };
    const auto yOf = [&](double height) {
        return plot.bottom() - plot.height() * up.share(height);
    };

    const QPen grid(QColor(0xDDE1E5), 0.5);
    for (const Tick& tick : ticksFor(across, 4)) {
        const double x = xOf(tick.value);
        painter.setPen(grid);
        painter.drawLine(QPointF(x, plot.top()), QPointF(x, plot.bottom()));
        painter.setPen(Qt::black);
        painter.drawText(QRectF(x - 40, plot.bottom() + 3, 80, 14), Qt::AlignCenter, tick.text);
    }
    for (const Tick& tick : ticksFor(up, 7)) {
        const double y = yOf(tick.value);
        painter.setPen(grid);
        painter.drawLine(QPointF(plot.left(), y), QPointF(plot.right(), y));
        painter.setPen(Qt::black);
        painter.drawText(QRectF(room.left(), y - 7, plot.left() - room.left() - 4, 14),
                         Qt::AlignRight | Qt::AlignVCenter, tick.text);
    }
    painter.drawText(QRectF(plot.left(), plot.bottom() + 20, plot.width(), 14), Qt::AlignCenter,
                     qt(Quantity{name, unit.symbol}.label()));
    paintUprightText(painter, {room.left() + 9, plot.center().y()}, plot.height(),
                     storageHeadings(table).front());

    QPolygonF line;
    QPolygonF band;
    for (const StorageTable::Row& row : table.rows) {
        const Amount amount = (row.*column).times(scale);
        line << QPointF(xOf(amount.value), yOf(row.elevation));
        band.append({xOf(amount.high), yOf(row.elevation)});
        band.prepend({xOf(amount.low), yOf(row.elevation)});
    }
    painter.setPen(Qt::NoPen);
    painter.setBrush(QColor(0, 114, 178, 70));
    painter.drawPolygon(band);
    painter.setBrush(Qt::NoBrush);
    painter.setPen(QPen(QColor(0, 84, 140), 1.1));
    painter.drawPolyline(line);
    painter.setPen(QPen(Qt::black, 0.6));
    painter.drawRect(plot);
}

}  // namespace

Figure storageFigure(StorageTable table) {
    const auto paint = [table = std::move(table)](QPainter& painter, QSizeF size, double) {
        QFont font = drawingFont();
        font.setPixelSize(10);
        painter.setFont(font);
        const QRectF half({}, QSizeF(size.width() / 2, size.height()));
        paintCurve(painter, half, table, &StorageTable::Row::volume, table.measures.volume,
                   "Volume");
        paintCurve(painter, half.translated(half.width(), 0), table, &StorageTable::Row::area,
                   table.measures.area, "Area");
    };
    return {[](double width) { return 0.42 * width; }, paint};
}

}  // namespace transect
