#include "widgets/chart/report.h"

#include <QAbstractTextDocumentLayout>
#include <QTextDocument>

#include "core/base/text.h"
#include "core/geo/point_index.h"
#include "widgets/canvas/legends.h"

namespace transect {
namespace {

constexpr double kTextPt = 9;
constexpr double kTextMargin = 72;

/// Predicted against measured, as a picture for the text.
QImage validationPicture(const CrossValidation& validation, const ShownQuantity& shown) {
    constexpr int kSide = 270;
    constexpr int kSharpness = 3;
    constexpr std::size_t kMostDots = 4000;
    std::vector<double> values;
    for (const HeldOut& point : validation.points)
        values.insert(values.end(),
                      {shown.factor * point.measured, shown.factor * point.predicted});
    const Spread spread = spreadOf(values);
    const double air = spread.max > spread.min ? 0.04 * (spread.max - spread.min) : 1;
    const Range range{spread.min - air, spread.max + air};
    const QRectF plot(52, 6, kSide - 60, kSide - 46);
    const auto placeOf = [&](double measured, double predicted) {
        return QPointF(plot.left() + plot.width() * range.share(measured),
                       plot.bottom() - plot.height() * range.share(predicted));
    };
    QImage picture(kSide * kSharpness, kSide * kSharpness, QImage::Format_RGB32);
    picture.fill(Qt::white);
    QPainter painter(&picture);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.scale(kSharpness, kSharpness);
    painter.setPen(Qt::NoPen);
    painter.setBrush(QColor(0, 114, 178, validation.points.size() > 300 ? 80 : 200));
    for (std::size_t i = 0; i < values.size(); i += 2 * (validation.points.size() / kMostDots + 1))
        painter.drawEllipse(placeOf(values[i], values[i + 1]), 1.4, 1.4);
    painter.setBrush(Qt::NoBrush);
    painter.setPen(QPen(Qt::black, 0.6));
    painter.drawRect(plot);
    painter.drawLine(plot.bottomLeft(), plot.topRight());
    QFont font = drawingFont();
    font.setPixelSize(10);
    painter.setFont(font);
    for (const Tick& tick : ticksFor(range, 4)) {
        const QPointF at = placeOf(tick.value, tick.value);
        painter.drawText(QRectF(at.x() - 30, plot.bottom() + 3, 60, 14), Qt::AlignCenter,
                         tick.text);
        painter.drawText(QRectF(0, at.y() - 7, plot.left() - 4, 14),
                         Qt::AlignRight | Qt::AlignVCenter, tick.text);
    }
    const auto labelOf = [&](const char* name) {
        return qt(Quantity{name, shown.quantity.unit}.label());
    };
    painter.drawText(QRectF(plot.left(), plot.bottom() + 19, plot.width(), 14), Qt::AlignCenter,
                     labelOf("Measured"));
    paintUprightText(painter, {8, plot.center().y()}, plot.height(), labelOf("Predicted"));
    return picture;
}

std::vector<std::pair<Figure, Page>> textPages(const SurveyResult& survey, const Chart& chart,
                                               Page page) {
    const auto [narrow_mm, long_mm] = std::minmax({page.width_mm, page.height_mm.value()});
    page = {narrow_mm, long_mm, page.dpi, kTextPt};
    const QSizeF text_size =
        QSizeF(narrow_mm, long_mm) / page.mmPerUnit() - 2 * QSizeF(kTextMargin, kTextMargin);
    const auto document = std::make_shared<QTextDocument>();
    document->setDefaultFont(drawingFont());
    document->setUseDesignMetrics(true);
    document->setDocumentMargin(0);
    if (const auto& validation = survey.fitted.validation;
        validation && !validation->points.empty())
        document->addResource(QTextDocument::ImageResource, QUrl("validation"),
                              validationPicture(*validation, ShownQuantity(survey.fitted)));
    document->setHtml(reportHtml(survey, chart));
    document->setPageSize(text_size);

    std::vector<std::pair<Figure, Page>> pages;
    for (int number = 0; number < document->pageCount(); ++number) {
        const auto paint = [document, text_size, number](QPainter& painter, QSizeF, double) {
            QAbstractTextDocumentLayout::PaintContext context;
            context.clip = QRectF({0, number * text_size.height()}, text_size);
            // The window's theme may be dark.
            context.palette.setColor(QPalette::Text, Qt::black);
            painter.translate(QPointF(kTextMargin, kTextMargin) - context.clip.topLeft());
            painter.setClipRect(context.clip);
            document->documentLayout()->draw(&painter, context);
        };
        pages.emplace_back(Figure{[](double width) { return width; }, paint}, page);
    }
    return pages;
}

Chart uncertaintyChart(Chart chart, const ShownQuantity& shown) {
    Raster error = chart.relief->variance;
    for (double& value : error.values) value = kDeviationsFor95 * std::sqrt(value);
    const std::vector<double> inside = pick(error.values, chart.relief->area.cellsOf(error.grid));
    // Fewer levels than the chart has, since the error swings between every two tracks.
    constexpr int kLevels = 5;
    const double interval = contourInterval(0, spreadOf(inside).max, kLevels);
    Relief relief = reliefOf(chart.relief->area, std::move(error), interval);
    relief.contours.clear();
    chart.relief = std::make_shared<const Relief>(std::move(relief));
    chart.subtitle = "Uncertainty of the map";
    chart.label = qt(Quantity{"± for 95 %", shown.quantity.unit}.label());
    chart.factor = std::abs(shown.factor);
    chart.colours = &ColourMap::named("embers");
    chart.is_bed = false;
    chart.deepest.reset();
    chart.facts = {{"Half of the map", "within ± " + shown.sizeText(median(inside))},
                   {"Nine tenths", "within ± " + shown.sizeText(quantile(inside, 0.9))},
                   {"At worst", "± " + shown.sizeText(spreadOf(inside).max)},
                   chart.facts.back()};
    return chart;
}

Chart tracksChart(Chart chart, const SurveyResult& survey) {
    chart.soundings =
        std::make_shared<const Soundings>(soundingsOf(survey.gathered, survey.fitted.frame));
    const auto left_out = std::ranges::count_if(*chart.soundings, &Sounding::isLeftOut);
    chart.subtitle = "The readings, and those left out";
    chart.facts = {{"In the map", qt(formatNumber(real(std::ssize(*chart.soundings) - left_out)))},
                   {"Left out", qt(formatNumber(real(left_out)))},
                   chart.facts.back()};
    return chart;
}

}  // namespace

std::vector<std::pair<Figure, Page>> reportPages(const SurveyResult& survey, const Chart& chart,
                                                 const Page& page) {
    std::vector<std::pair<Figure, Page>> pages = textPages(survey, chart, page);
    pages.emplace(pages.begin(), chartFigure(chart, page), page);
    pages.emplace_back(chartFigure(uncertaintyChart(chart, ShownQuantity(survey.fitted)), page),
                       page);
    pages.emplace_back(chartFigure(tracksChart(chart, survey), page), page);
    return pages;
}

}  // namespace transect
