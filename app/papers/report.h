#pragma once

#include "core/io/json_reader.h"
#include "widgets/figure/figures.h"

namespace transect::papers {

/// One paper's folder: its figures and tables, and report.md, which sets them beside its claims.
class Report {
public:
    using Row = std::vector<std::string>;

    Report(std::filesystem::path folder, std::string citation);

    void paragraph(const std::string& text);
    /// `name` is the paper's own for it, such as "Fig. 13b", and gives the files their name.
    void maps(const std::string& name, const std::string& caption, std::vector<MapPanel> panels,
              FieldKind kind, std::initializer_list<Layer> layers = {}, double width_mm = 0);
    /// With its numbers as CSV.
    void plot(const std::string& name, const std::string& caption, const Plot& plot);
    void table(const std::string& name, const std::string& caption, const Row& headings,
               const std::vector<Row>& rows);
    /// The numbers behind a figure, as a file that the page does not show.
    void numbers(const std::string& name, const Row& headings,
                 const std::vector<std::vector<double>>& rows) const;
    void claim(std::string what, std::string paper, std::string ours, bool holds);

    const std::filesystem::path& folder() const { return folder_; }

    /// Writes report.md and claims.csv, and returns the claims.
    Json finish();

private:
    void figure(const std::string& name, const std::string& caption, const Figure& figure,
                double width_mm);

    std::filesystem::path folder_;
    std::string citation_;
    std::string body_;
    std::vector<Row> claims_;
};

}  // namespace transect::papers
