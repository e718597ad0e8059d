#pragma once

#include <QPainter>

#include <filesystem>
#include <functional>
#include <optional>

namespace transect {

/// Something to print. It draws in units in which text is 12 high, whatever the paper.
struct Figure {
    std::function<double(double width)> heightFor;
    /// `dots` is the number of pixels to a unit, for the parts that are pictures.
    std::function<void(QPainter& painter, QSizeF size, double dots)> paint;
    bool only_png = false;
};

struct Page {
    static constexpr double kOneColumnMm = 88;
    static constexpr double kTwoColumnsMm = 180;

    double width_mm = kOneColumnMm;
    /// By default, what suits the figure.
    std::optional<double> height_mm;
    double dpi = 300;
    double font_pt = 8;

    /// The size of a figure's unit, unless the page is so narrow that its text must shrink.
    double mmPerUnit() const { return font_pt / 12 * 25.4 / 72; }
};

/// They throw if the page is absurdly small or large.
QImage renderFigure(const Figure& figure, const Page& page);
/// PNG, SVG or PDF, by the extension. Returns the size in pixels at the page's resolution.
QSize writeFigure(const Figure& figure, const Page& page, const std::filesystem::path& path);
/// One PDF with a page for each figure.
void writePdf(const std::vector<std::pair<Figure, Page>>& pages, const QString& title,
              const std::filesystem::path& path);
void writePngAndPdf(const Figure& figure, const Page& page, const std::filesystem::path& stem);

const std::vector<std::string>& figureExtensions();

}  // namespace transect
