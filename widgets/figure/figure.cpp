#include "widgets/figure/figure.h"

#include <QBuffer>
#include <QPdfWriter>
#include <QSvgGenerator>

#include "core/base/error.h"
#include "core/base/numbers.h"
#include "core/io/input_file.h"
#include "core/io/output_file.h"

namespace transect {
namespace {

constexpr double kMmPerInch = 25.4;
constexpr double kMostPixels = 120e6;

/// A page's size in millimetres, drawing units and pixels.
struct Sheet {
    Sheet(const Figure& figure, const Page& page) {
        const auto check = [](const char* name, double value, double least, double most,
                              const char* unit) {
            if (!(value >= least && value <= most))
                fail("the figure's {} is {:g} {}, but must be from {:g} to {:g}", name, value, unit,
                     least, most);
        };
        check("font size", page.font_pt, 2, 72, "pt");
        check("resolution", page.dpi, 10, 4800, "dpi");
        check("width", page.width_mm, 10, 3000, "mm");
        // Below a certain width there is no room for the labels, so the text shrinks with the page.
        const double mm_per_unit = std::min(page.mmPerUnit(), page.width_mm / 230);
        mm = {page.width_mm,
              page.height_mm.value_or(mm_per_unit * figure.heightFor(page.width_mm / mm_per_unit))};
        if (page.height_mm) check("height", mm.height(), std::ceil(100 * mm_per_unit), 3000, "mm");
        units = mm / mm_per_unit;
        const QSizeF exact = mm * page.dpi / kMmPerInch;
        if (exact.width() * exact.height() > kMostPixels ||
            std::max(exact.width(), exact.height()) > 32'000) {
            fail(
                "the figure would be {:.0f} × {:.0f} pixels, past the limit of {:.0f} million; "
                "lower its size or resolution",
                exact.width(), exact.height(), kMostPixels / 1e6);
        }
        pixels = exact.toSize().expandedTo({1, 1});
    }

    void draw(const Figure& figure, QPainter& painter, double scale) const {
        painter.save();
        painter.setRenderHints(QPainter::Antialiasing | QPainter::TextAntialiasing |
                               QPainter::SmoothPixmapTransform | QPainter::LosslessImageRendering);
        painter.scale(scale, scale);
        painter.fillRect(QRectF({}, units), Qt::white);
        figure.paint(painter, units, pixels.width() / units.width());
        painter.restore();
    }

    void draw(const Figure& figure, QPaintDevice& device, double scale) const {
        QPainter painter(&device);
        draw(figure, painter, scale);
    }

    QSizeF mm;
    QSizeF units;
    QSize pixels;
};

QByteArray svgOf(const Figure& figure, const Sheet& sheet) {
    QBuffer buffer;
    QSvgGenerator svg;
    svg.setOutputDevice(&buffer);
    svg.setResolution(2540);
    svg.setSize((sheet.mm * 100).toSize());
    svg.setViewBox(QRectF({}, sheet.units));
    svg.setTitle("Transect figure");
    svg.setDescription({});
    sheet.draw(figure, svg, 1);
    // Control characters in a user's text are not allowed in XML.
    QByteArray text = buffer.data();
    std::ranges::replace_if(
        text, [](char c) { return c >= 0 && c < ' ' && c != '\n'; }, ' ');
    return text.replace("font-family=\"Inter\"",
                        "font-family=\"Inter, Helvetica, Arial, sans-serif\"");
}

QByteArray pdfOf(const std::vector<std::pair<Figure, Page>>& pages, const QString& title) {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter pdf(&buffer);
    pdf.setCreator("Transect");
    pdf.setTitle(title);
    QPainter painter;
    for (const auto& [figure, page] : pages) {
        const Sheet sheet(figure, page);
        pdf.setPageLayout({QPageSize(sheet.mm, QPageSize::Millimeter, {}, QPageSize::ExactMatch),
                           QPageLayout::Portrait,
                           {}});
        painter.isActive() ? pdf.newPage() : painter.begin(&pdf);
        sheet.draw(
            figure, painter,
            std::min(pdf.width() / sheet.units.width(), pdf.height() / sheet.units.height()));
    }
    painter.end();
    return buffer.data();
}

}  // namespace

void writePdf(const std::vector<std::pair<Figure, Page>>& pages, const QString& title,
              const std::filesystem::path& path) {
    checkOutput(path, {".pdf"});
    const QByteArray bytes = pdfOf(pages, title);
    writeFile(path, std::string_view(bytes.data(), bytes.size()));
}

void writePngAndPdf(const Figure& figure, const Page& page, const std::filesystem::path& stem) {
    for (const char* extension : {".png", ".pdf"})
        writeFigure(figure, page, stem.string() + extension);
}

const std::vector<std::string>& figureExtensions() {
    static const std::vector<std::string> extensions{".png", ".svg", ".pdf"};
    return extensions;
}

QImage renderFigure(const Figure& figure, const Page& page) {
    const Sheet sheet(figure, page);
    QImage image(sheet.pixels, QImage::Format_RGB32);
    if (image.isNull())
        fail("there is not enough memory for a figure of {} × {} pixels", sheet.pixels.width(),
             sheet.pixels.height());
    image.fill(Qt::white);
    sheet.draw(figure, image, sheet.pixels.width() / sheet.units.width());
    image.setDotsPerMeterX(roundToInt(page.dpi / kMmPerInch * 1000));
    image.setDotsPerMeterY(image.dotsPerMeterX());
    return image;
}

QSize writeFigure(const Figure& figure, const Page& page, const std::filesystem::path& path) {
    checkOutput(path, figure.only_png ? std::vector<std::string>{".png"} : figureExtensions());
    const Sheet sheet(figure, page);
    QByteArray bytes;
    if (extensionOf(path) == ".png") {
        QBuffer buffer(&bytes);
        if (!renderFigure(figure, page).save(&buffer, "PNG"))
            fail("{}: the picture cannot be encoded", path.string());
    } else {
        bytes = extensionOf(path) == ".svg" ? svgOf(figure, sheet) : pdfOf({{figure, page}}, {});
    }
    writeFile(path, std::string_view(bytes.data(), bytes.size()));
    return sheet.pixels;
}

}  // namespace transect
