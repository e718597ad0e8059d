#include "widgets/plots/comparison_plot.h"

#include "core/algorithms/registry.h"
#include "core/mission/scoring.h"
#include "widgets/style/theme.h"

namespace transect {

double longestS(const std::vector<ComparedRun>& runs) {
    double longest_s = 0;
    for (const ComparedRun& run : runs) longest_s = std::max(longest_s, run.end.time_s);
    return longest_s;
}

std::vector<PlotChoice> comparisonPlotChoices(const Snapshot& end) {
    std::vector<PlotChoice> choices{{"own_rmse", "Error of own map"},
                                    {"mean_variance", "Mean variance of own map"},
                                    {"max_variance", "Maximum variance of own map"},
                                    {"samples", "Samples"},
                                    {"compute_s", "Computing time"}};
    for (const ScoreKind& kind : {kWrongSide, kAboveRmse, kPeakError}) {
        if (!end.metrics.empty() && !std::isnan(scoreAmong(end.metrics.back().readouts, kind)))
            choices.push_back({kind.key, kind.title});
    }
    return choices;
}

Plot comparisonPlot(const std::vector<ComparedRun>& runs, const Quantity& quantity,
                    const QString& key) {
    const double longest_s = longestS(runs);
    Plot plot;
    std::vector<Series> curves;
    for (const ComparedRun& run : runs) {
        plot = missionPlot(run.end, quantity, key, longest_s);
        if (plot.series.empty()) continue;
        const QColor colour = findAlgorithm(run.name)
                                  ? algorithmColour(run.name)
                                  : seriesColour(static_cast<int>(curves.size()));
        curves.push_back({qt(run.name), colour, Series::Look::Line, plot.series.front().x,
                          plot.series.front().y});
    }
    if (key == "rmse") plot.y_label = qt(Quantity{"RMSE of own map", quantity.unit}.label());
    plot.series = std::move(curves);
    return plot;
}

}  // namespace transect
