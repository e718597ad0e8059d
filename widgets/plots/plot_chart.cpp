#include "widgets/plots/plot_chart.h"

#include <qcustomplot.h>

#include "widgets/style/colour_map.h"

namespace transect {
namespace {

QFont smallFont() {
    QFont font = drawingFont();
    font.setPixelSize(11);
    return font;
}

void styleAxis(QCPAxis& axis, const QString& label, const Inks& inks) {
    const QPen line(inks.line, 0.8);

    axis.setLabel(label);
    axis.setLabelFont(drawingFont());
    axis.setTickLabelFont(smallFont());
    axis.setLabelColor(inks.text);
    axis.setTickLabelColor(inks.text);
    axis.setLabelPadding(3);
    axis.setPadding(3);
    axis.setBasePen(line);
    axis.setTickPen(line);
    axis.setTickLength(0, 3);
    axis.setSubTicks(false);
    axis.grid()->setPen(QPen(inks.faint, 0.7));
    axis.grid()->setZeroLinePen(QPen(inks.faint, 0.7));
}

void addSeries(QCustomPlot& chart, const Series& series) {
    const bool dots = series.look == Series::Look::Dots || series.x.size() == 1;
    if (!series.low.isEmpty() && !dots) {
        QCPGraph* low = chart.addGraph();
        QCPGraph* high = chart.addGraph();
        low->setData(series.x, series.low);
        high->setData(series.x, series.high);
        QColor band = series.colour;
        band.setAlpha(55);
        high->setBrush(band);
        high->setChannelFillGraph(low);
        for (QCPGraph* edge : {low, high}) edge->setPen(Qt::NoPen);
    }
    QCPGraph* graph = chart.addGraph();
    graph->setName(series.name);
    graph->setData(series.x, series.y);
    // Thick lines are slow to fill, and long series hide their detail under them.
    graph->setPen(QPen(series.colour, series.x.size() > 400 ? 1 : 1.7,
                       series.look == Series::Look::Dashed ? Qt::DashLine : Qt::SolidLine));
    if (dots) {
        QColor dot = series.colour;
        if (series.x.size() > 300) dot.setAlpha(90);
        graph->setLineStyle(QCPGraph::lsNone);
        graph->setAdaptiveSampling(false);
        graph->setScatterStyle(QCPScatterStyle(QCPScatterStyle::ssCircle, QColor(Qt::transparent),
                                               dot,
                                               series.x.size() > 300  ? 2.5
                                               : series.x.size() > 20 ? 4
                                                                      : 7));
        if (!series.low.isEmpty()) {
            // For separate dots, the band becomes error bars.
            auto* bars = new QCPErrorBars(chart.xAxis, chart.yAxis);
            bars->setDataPlottable(graph);
            bars->setPen(QPen(series.colour, 1));
            bars->setSymbolGap(0);
            for (qsizetype i = 0; i < series.x.size(); ++i)
                bars->addData(series.y[i] - series.low[i], series.high[i] - series.y[i]);
        }
    }
    if (!series.name.isEmpty() && !series.x.isEmpty()) graph->addToLegend();
}

void scaleAxes(QCustomPlot& chart, const Plot& plot, QSize size) {
    QCPAxis& x = *chart.xAxis;
    QCPAxis& y = *chart.yAxis;
    x.setRange(0, plot.x_reach > 0 ? plot.x_reach : 1);
    y.setScaleType(plot.logarithmic ? QCPAxis::stLogarithmic : QCPAxis::stLinear);
    y.setRange(plot.logarithmic ? 0.1 : 0, 1);
    chart.rescaleAxes();
    if (plot.x_reach > 0) x.setRange(0, 1.02 * std::max(plot.x_reach, x.range().upper));
    if (plot.x_reach == 0) x.scaleRange(1.04);
    y.scaleRange(1.1);
    if (plot.from_zero && !plot.logarithmic) y.setRangeLower(0);
    const bool decades = plot.logarithmic && y.range().upper > 100 * y.range().lower;
    if (plot.logarithmic && !decades) {
        y.setScaleType(QCPAxis::stLinear);
        y.setRangeLower(0);
    }
    y.setTicker(decades ? QSharedPointer<QCPAxisTickerLog>::create()
                        : QSharedPointer<QCPAxisTicker>::create());
    y.ticker()->setTickCount(std::clamp(size.height() / 45, 3, 7));
    x.setTicker(QSharedPointer<QCPAxisTicker>::create());
    x.ticker()->setTickCount(std::clamp(size.width() / 75, 3, 8));
    int widest = 0;
    for (const QString& name : plot.categories)
        widest = std::max(widest, QFontMetrics(x.tickLabelFont()).horizontalAdvance(name) + 8);
    x.setTickLabelRotation(plot.categories.size() * widest > size.width() - 60 ? -35 : 0);
    if (plot.categories.isEmpty()) return;
    auto names = QSharedPointer<QCPAxisTickerText>::create();
    for (int i = 0; i < plot.categories.size(); ++i) names->addTick(i, plot.categories[i]);
    x.setTicker(names);
    x.setRange(-0.5, real(plot.categories.size()) - 0.5);
}

/// With its colour bar, beside the axes.
void addShading(QCustomPlot& chart, const Plot::Shading& shading, const Inks& inks) {
    constexpr int kColourStops = 16;
    const Grid& grid = shading.values.grid;
    auto* map = new QCPColorMap(chart.xAxis, chart.yAxis);
    const Point first = grid.centre(0);
    const Point last = grid.centre(grid.size() - 1);
    map->data()->setSize(grid.columns, grid.rows);
    map->data()->setRange({first.x, last.x}, {first.y, last.y});
    for (int row = 0; row < grid.rows; ++row) {
        for (int column = 0; column < grid.columns; ++column)
            map->data()->setCell(column, row, shading.values.values[grid.index(column, row)]);
    }
    QCPColorGradient gradient;
    for (int stop = 0; stop <= kColourStops; ++stop) {
        const double share = real(stop) / kColourStops;
        gradient.setColorStopAt(share, QColor(ColourMap::named("viridis").at(share)));
    }
    gradient.setNanHandling(QCPColorGradient::nhTransparent);
    auto* bar = new QCPColorScale(&chart);
    chart.plotLayout()->addElement(1, 1, bar);
    bar->setBarWidth(10);
    styleAxis(*bar->axis(), shading.label, inks);
    map->setColorScale(bar);
    map->setGradient(gradient);
    const Spread values = spreadOf(shading.values.values);
    map->setDataRange({values.min, values.max});
}

void removeColourBar(QCustomPlot& chart) {
    QCPLayoutGrid& layout = *chart.plotLayout();
    if (!layout.hasElement(1, 1)) return;
    layout.remove(layout.element(1, 1));
    layout.simplify();
}

/// Above the axes, so that it hides no curve.
void placeLegend(QCustomPlot& chart, const Plot& plot, const Inks& inks, QSize size) {
    QCPLegend& legend = *chart.legend;
    const LegendLayout layout = legendLayout(plot, size.width());
    // A legend must leave the curves at least half of the height.
    const bool shown = layout.height > 0 && layout.height <= size.height() / 2;
    if (!shown) legend.clearItems();
    legend.setVisible(shown);
    legend.setFont(smallFont());
    legend.setTextColor(inks.text);
    legend.setWrap(layout.columns);
    legend.setFillOrder(QCPLayoutGrid::foColumnsFirst, true);

    legend.setMargins({40, shown ? 2 : 0, shown ? layout.spare_width : 0, 0});
    // An empty legend would hold its column to no width.
    legend.setMaximumSize(size.width(), shown ? QWIDGETSIZE_MAX : 1);
}

}  // namespace

void prepareChart(QCustomPlot& chart) {
    chart.setLocale(QLocale(QLocale::English));
    chart.setAutoAddPlottableToLegend(false);
    chart.plotLayout()->insertRow(0);
    chart.plotLayout()->addElement(0, 0, chart.legend);
    chart.plotLayout()->setRowStretchFactor(0, 0.001);
    chart.plotLayout()->setRowSpacing(0);
    chart.legend->setBorderPen(Qt::NoPen);
    chart.legend->setBrush(Qt::NoBrush);
    chart.legend->setIconSize(26, 10);
    chart.legend->setIconTextPadding(4);
    chart.legend->setRowSpacing(-3);
    chart.legend->setColumnSpacing(2);
    chart.axisRect()->setMinimumMargins({4, 8, 14, 4});
}

void fillChart(QCustomPlot& chart, const Plot& plot, const Inks& inks, QSize size) {
    chart.clearPlottables();
    removeColourBar(chart);
    chart.setBackground(inks.paper);
    styleAxis(*chart.xAxis, plot.x_label, inks);
    styleAxis(
        *chart.yAxis,
        QFontMetrics(drawingFont()).elidedText(plot.y_label, Qt::ElideMiddle, size.height() - 16),
        inks);
    if (plot.shading) addShading(chart, *plot.shading, inks);
    for (const Series& series : plot.series) addSeries(chart, series);
    scaleAxes(chart, plot, size);
    chart.yAxis->setRangeReversed(plot.shading.has_value());
    if (plot.shading) {
        const Box& bounds = plot.shading->values.grid.bounds;
        chart.xAxis->setRange(bounds.min.x, bounds.max.x);
        chart.yAxis->setRange(bounds.min.y, bounds.max.y);
    }
    placeLegend(chart, plot, inks, size);
}

LegendLayout legendLayout(const Plot& plot, int width) {
    constexpr int kRowHeight = 15;
    constexpr int kKeyWidth = 44;
    const int room = width - 44;
    const QFontMetrics metrics(smallFont());
    int entries = 0;
    int widest = kKeyWidth;
    for (const Series& series : plot.series) {
        if (!series.name.isEmpty() && !series.x.isEmpty()) ++entries;
        widest = std::max(widest, metrics.horizontalAdvance(series.name) + kKeyWidth);
    }
    const int columns = std::clamp(room / widest, 1, std::max(1, entries));
    const int rows = entries > 1 ? (entries + columns - 1) / columns : 0;
    return {columns, rows * kRowHeight, std::max(0, room - columns * widest)};
}

void paintPlot(QPainter& painter, const QRectF& rect, const Plot& plot, const Inks& inks) {
    // QCustomPlot needs a painter of its own, so it draws into a picture that is played back.
    QCustomPlot chart;
    prepareChart(chart);
    const QSize size = rect.size().toSize();
    fillChart(chart, plot, inks, size);
    QPicture picture;
    QCPPainter recorder(&picture);
    recorder.setModes(QCPPainter::pmVectorized | QCPPainter::pmNoCaching |
                      QCPPainter::pmNonCosmetic);
    chart.toPainter(&recorder, size.width(), size.height());
    recorder.end();
    painter.save();
    painter.translate(rect.topLeft());
    // Playing back scales by the devices' resolutions, which the painter's transform already holds.
    painter.scale(real(picture.logicalDpiX()) / painter.device()->logicalDpiX(),
                  real(picture.logicalDpiY()) / painter.device()->logicalDpiY());
    picture.play(&painter);
    painter.restore();
}

}  // namespace transect
