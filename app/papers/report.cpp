#include "app/papers/report.h"

#include "core/base/text.h"
#include "core/io/output_file.h"
#include "core/io/table/csv_writer.h"

namespace transect::papers {
namespace {

/// "Fig. 13b" as "fig-13b".
std::string stemOf(const std::string& name) {
    std::string stem = lowercase(name);
    std::erase_if(stem, [](char c) { return c == '.' || c == ','; });
    std::ranges::replace(stem, ' ', '-');
    return stem;
}

std::string markdownTable(const Report::Row& headings, const std::vector<Report::Row>& rows) {
    std::string text = fmt::format("| {} |\n|{}|\n", joined(headings, " | "),
                                   joined(Report::Row(headings.size(), "---"), "|"));
    for (const Report::Row& row : rows) text += fmt::format("| {} |\n", joined(row, " | "));
    return text;
}

void writeTable(const std::filesystem::path& path, const Report::Row& headings,
                const std::vector<Report::Row>& rows) {
    writeFile(path, [&](std::ostream& out) {
        CsvWriter csv(out, headings);
        for (const Report::Row& row : rows) {
            for (const std::string& cell : row) csv.text(cell);
            csv.endRow();
        }
    });
}

}  // namespace

Report::Report(std::filesystem::path folder, std::string citation)
    : folder_(std::move(folder)), citation_(std::move(citation)) {
    makeFolder(folder_);
}

void Report::paragraph(const std::string& text) {
    body_ += "\n" + text + "\n";
}

void Report::figure(const std::string& name, const std::string& caption, const Figure& figure,
                    double width_mm) {
    writePngAndPdf(figure, {.width_mm = width_mm, .dpi = 150}, folder_ / stemOf(name));
    body_ += fmt::format("\n**{0}.** {1}\n\n![{0}]({2}.png)\n", name, caption, stemOf(name));
}

void Report::maps(const std::string& name, const std::string& caption, std::vector<MapPanel> panels,
                  FieldKind kind, std::initializer_list<Layer> layers, double width_mm) {
    MapStyle style{.kind = kind, .layers = MapStyle::bit(Layer::ColourBar)};
    for (const Layer layer : layers) style.show(layer, true);
    if (kind == FieldKind::Variance) {
        // The largest variance of all would leave every other panel black.
        std::vector<double> tops;
        for (const MapPanel& panel : panels)
            tops.push_back(spreadOf(panel.scene.snapshot.map->variance.values).max);
        std::ranges::sort(tops);
        style.range = Range{0, tops[(tops.size() - 1) / 2]};
    }
    if (width_mm == 0) width_mm = panels.size() > 1 ? Page::kTwoColumnsMm : Page::kOneColumnMm;
    figure(name, caption, mapFigure(std::move(panels), style), width_mm);
}

void Report::plot(const std::string& name, const std::string& caption, const Plot& plot) {
    figure(name, caption, plotFigure(plot), plotWidthMm(plot));
    plot.writeCsv(folder_ / (stemOf(name) + ".csv"));
}

void Report::numbers(const std::string& name, const Row& headings,
                     const std::vector<std::vector<double>>& rows) const {
    writeFile(folder_ / (stemOf(name) + ".csv"), [&](std::ostream& out) {
        CsvWriter csv(out, headings);
        for (const std::vector<double>& row : rows) {
            for (const double cell : row) csv.number(cell);
            csv.endRow();
        }
    });
}

void Report::table(const std::string& name, const std::string& caption, const Row& headings,
                   const std::vector<Row>& rows) {
    writeTable(folder_ / (stemOf(name) + ".csv"), headings, rows);
    body_ += fmt::format("\n**{}.** {}\n\n{}", name, caption, markdownTable(headings, rows));
}

void Report::claim(std::string what, std::string paper, std::string ours, bool holds) {
    claims_.push_back({std::move(what), std::move(paper), std::move(ours), holds ? "yes" : "no"});
}

Json Report::finish() {
    const Row headings{"claim", "paper", "Transect", "holds"};
    writeTable(folder_ / "claims.csv", headings, claims_);
    writeFile(folder_ / "report.md",
              fmt::format("# {}\n\n{}{}", citation_, markdownTable(headings, claims_), body_));
    Json claims = Json::object();
    for (const Row& claim : claims_)
        claims[claim[0]] = {{"paper", claim[1]}, {"ours", claim[2]}, {"holds", claim[3] == "yes"}};
    return claims;
}

}  // namespace transect::papers
