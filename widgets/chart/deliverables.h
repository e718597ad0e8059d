#pragma once

#include "widgets/chart/survey_facts.h"

namespace transect {

struct ChartChoices {
    QString title;
    Paper paper = Paper::A4;
    double dpi = 200;
    std::optional<TileSource> tiles;
    /// A GeoTIFF or MBTiles image, which lies over the tiles. Empty for none.
    std::filesystem::path image;
};

/// Writes all that is handed over of a survey. What several files share is made once. Charts and
/// reports need a QGuiApplication.
class Deliverables {
public:
    /// `survey` must outlive this.
    Deliverables(const SurveyResult& survey, MapChoices map, ChartChoices chart,
                 Progress progress = {});

    /// Those of grids, of contours and of charts.
    static std::vector<std::string> extensions();
    static bool isChart(const std::filesystem::path& path);

    /// What it is follows from the extension.
    Warnings write(const std::filesystem::path& path);
    Warnings writeReport(const std::filesystem::path& path);
    Warnings writeModel(const std::filesystem::path& path);

private:
    const std::shared_ptr<const Relief>& relief();
    /// Over the ground that the grid covers, where a chart ends nearer to the samples.
    const Relief& reliefOfGrid();
    Page page();
    /// Without its base map.
    Chart bareChart();
    Chart chart(Warnings& warnings);

    const SurveyResult& survey_;
    MapChoices map_choices_;
    ChartChoices chart_choices_;
    Progress progress_;
    std::optional<SurveyMap> map_;
    std::shared_ptr<const Relief> relief_;
    std::optional<Relief> relief_of_grid_;
    std::optional<Chart> chart_;
};

/// The choices that a project has saved.
ChartChoices chartChoicesOf(const Scenario& scenario);

}  // namespace transect
