#include "widgets/chart/report.h"

#include <QAbstractTextDocumentLayout>
#include <QTextDocument>

#include "core/base/text.h"
#include "widgets/canvas/legends.h"
#include "widgets/chart/storage_curve.h"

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

QImage curvePicture(const StorageTable& table) {
    constexpr double kDpi = 300;
    Page page{.dpi = kDpi, .font_pt = kTextPt};
    page.width_mm = kReportCurveWidth * page.mmPerUnit();
    return renderFigure(storageFigure(table), page);
}

void addPictures(QTextDocument& document, const Charted& charted, const Chart& chart) {
    const auto add = [&](const char* name, const QImage& picture) {
        document.addResource(QTextDocument::ImageResource, QUrl(name), picture);
    };
    const std::optional<CrossValidation>& validation = charted.survey.fitted.validation;
    if (validation && !validation->points.empty())
        add("validation", validationPicture(*validation, charted.shown));
    if (charted.answers.storage) add("storage", curvePicture(*charted.answers.storage));
    if (!chart.logo.isNull()) add("logo", chart.logo);
}

Figure withFooter(Figure figure, const QString& title, const QString& number) {
    figure.paint = [paint = figure.paint, title, number](QPainter& painter, QSizeF size,
                                                         double dots) {
        painter.save();
        paint(painter, size, dots);
        painter.restore();
        constexpr double kSide = 42;
        const QRectF line(kSide, size.height() - 34, size.width() - 2 * kSide, 14);
        QFont font = drawingFont();
        font.setPixelSize(9);
        painter.setFont(font);
        painter.setPen(QColor(0x55606B));
        painter.drawText(line, Qt::AlignLeft,
                         QFontMetricsF(font).elidedText(title, Qt::ElideRight, line.width() / 2));
        painter.drawText(line, Qt::AlignRight, number);
    };
    return figure;
}

std::vector<std::pair<Figure, Page>> textPages(const Charted& charted, const Chart& chart,
                                               Page page) {
    const auto [narrow_mm, long_mm] = std::minmax({page.width_mm, page.height_mm.value()});
    page = {narrow_mm, long_mm, page.dpi, kTextPt};
    const QSizeF text_size =
        QSizeF(narrow_mm, long_mm) / page.mmPerUnit() - 2 * QSizeF(kTextMargin, kTextMargin);
    const auto document = std::make_shared<QTextDocument>();
    document->setDefaultFont(drawingFont());
    document->setUseDesignMetrics(true);
    document->setDocumentMargin(0);
    addPictures(*document, charted, chart);
    document->setHtml(reportHtml(charted, chart));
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

}  // namespace

std::vector<std::pair<Figure, Page>> reportPages(const Charted& charted,
                                                 const std::vector<Chart>& charts,
                                                 const Page& page) {
    const Chart& first = charts.front();
    std::vector<std::pair<Figure, Page>> pages = textPages(charted, first, page);
    pages.emplace(pages.begin(), chartFigure(first, page), page);
    for (const Chart& chart : std::span(charts).subspan(1))
        pages.emplace_back(chartFigure(chart, page), page);
    for (std::size_t i = 0; i < pages.size(); ++i)
        pages[i].first = withFooter(pages[i].first, first.title,
                                    QString("Page %1 of %2").arg(i + 1).arg(pages.size()));
    return pages;
}

}  // namespace transect
