#pragma once

#include "widgets/chart/survey_charts.h"

namespace transect {

struct ChartChoices {
    QString title;
    Paper paper = Paper::A4;
    double dpi = 200;
    std::optional<TileSource> tiles;
    /// A GeoTIFF or MBTiles image, which lies over the tiles. Empty for none.
    std::filesystem::path image;
    /// A picture. Empty for none.
    std::filesystem::path logo;
    /// Among them are those of signatureParameters().
    Settings asked;
};

/// Writes all that is handed over of a survey. What several files share is made once. Charts and
/// reports need a QGuiApplication.
class Deliverables {
public:
    /// `survey` must outlive this.
    Deliverables(const SurveyResult& survey, MapChoices map, ChartChoices chart,
                 Questions questions = {}, Progress progress = {});

    /// Those of grids, of contours and of charts.
    static std::vector<std::string> extensions();
    static bool isChart(const std::filesystem::path& path);

    /// What it is follows from the extension.
    Warnings write(const std::filesystem::path& path);
    Warnings writeReport(const std::filesystem::path& path);
    Warnings writeModel(const std::filesystem::path& path);
    /// The stage-storage table as CSV, or its curves as a figure.
    Warnings writeStorage(const std::filesystem::path& path);
    /// The chance of the threshold, as a chart or as contours and bands.
    Warnings writeChance(const std::filesystem::path& path);

    const Answers& answers();

private:
    const std::shared_ptr<const Relief>& relief();
    /// Over the ground that the grid covers, where a chart ends nearer to the samples.
    const Relief& reliefOfGrid();
    Page page();
    /// Without its base map.
    Chart bareChart();
    Chart chart(Warnings& warnings);
    Charted charted() { return {survey_, answers(), shown_}; }
    const Raster& scores();
    /// Those of the two surveys that a change lies between, on one scale.
    std::vector<Chart> sideCharts(const Chart& of_change) const;

    const SurveyResult& survey_;
    MapChoices map_choices_;
    ChartChoices chart_choices_;
    Questions questions_;
    ShownQuantity shown_;
    Progress progress_;
    std::optional<Answers> answers_;
    std::optional<Raster> scores_;
    std::optional<SurveyMap> map_;
    std::shared_ptr<const Relief> relief_;
    std::optional<Relief> relief_of_grid_;
    std::optional<Chart> chart_;
};

/// The choices that a project has saved.
ChartChoices chartChoicesOf(const Scenario& scenario);

}  // namespace transect
