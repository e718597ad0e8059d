#include "widgets/study/study_plots.h"

#include <QRegularExpression>

#include "core/algorithms/registry.h"
#include "core/io/output_file.h"
#include "widgets/figure/figures.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

using Groups = std::vector<const RunGroup*>;

Series& addSeries(Plot& plot, const QString& name) {
    const int index = static_cast<int>(plot.series.size());
    // Past the number of colours, dashes tell the curves apart.
    return plot.series.emplace_back(
        Series{name, seriesColour(index),
               index >= kSeriesColours ? Series::Look::Dashed : Series::Look::Line});
}

/// To the plot's last series.
void addAverage(Plot& plot, double x, std::span<const double> trials, double unit = 1) {
    Series& series = plot.series.back();
    const Average average = plot.logarithmic ? geometricAverageOf(trials) : averageOf(trials);
    if (average.count == 0) return;
    series.add(x, average.mean / unit);
    // None of these figures can be negative, whatever the interval of a few trials says.
    series.low << (average.count > 1 ? std::max(0.0, average.low) : average.mean) / unit;
    series.high << (average.count > 1 ? average.high : average.mean) / unit;
}

/// The names of the variants, without the parameters that never vary.
QStringList variantNames(const Groups& groups) {
    QStringList names;
    for (const RunGroup* group : groups) {
        StudyRun shown = group->settings;
        for (const auto& item : group->settings.set.items()) {
            if (std::ranges::all_of(groups, [&](const RunGroup* other) {
                    return other->settings.set.value(item.key(), Json()) == item.value();
                })) {
                shown.set.erase(item.key());
            }
        }
        names << qt(shown.variant());
    }
    return names;
}

QString labelOf(const QString& key, const Quantity& quantity, const DistanceAxis& axis) {
    if (key == "distance_m") return axis.label("Team's distance");
    if (key == "compute_s") return "Computing time (s)";
    if (key.endsWith("mean_variance"))
        return qt(Quantity{"Mean variance", quantity.varianceUnit()}.label());
    return qt(Quantity{key == "rmse" ? "RMSE" : "Own RMSE", quantity.unit}.label());
}

void plotOverTime(Plot& plot, const Groups& groups, int robots, Curve RunOutcome::*curve) {
    const QStringList names = variantNames(groups);
    double longest_s = 0;
    for (const RunGroup* group : groups) {
        if (group->settings.robots == robots)
            longest_s = std::fmax(longest_s, group->average("time_s").mean);
    }
    const TimeAxis time = timeAxis(longest_s);
    plot.x_label = time.label;

    for (int i = 0; i < names.size(); ++i) {
        if (groups[i]->settings.robots != robots) continue;
        std::vector<Curve> trials;
        for (const RunOutcome& trial : groups[i]->trials) trials.push_back(trial.*curve);
        for (double& x : addBandedSeries(plot, names[i], trials).x) x /= time.seconds;
    }
}

void plotFinal(Plot& plot, const Groups& groups, const std::string& key, double unit) {
    const QStringList names = variantNames(groups);
    std::vector<int> sizes;
    for (const RunGroup* group : groups) sizes.push_back(group->settings.robots);
    std::ranges::sort(sizes);
    sizes.erase(std::unique(sizes.begin(), sizes.end()), sizes.end());
    if (sizes.size() == 1) {
        plot.categories = names;
        addSeries(plot, {}).look = Series::Look::Dots;
        for (int i = 0; i < names.size(); ++i) addAverage(plot, i, groups[i]->values(key), unit);
        return;
    }
    plot.x_label = "Robots";
    for (const int size : sizes) plot.categories << QString::number(size);
    for (int i = 0; i < names.size(); ++i) {
        if (i == 0 || names[i] != names[i - 1]) addSeries(plot, names[i]);
        addAverage(plot, real(std::ranges::find(sizes, groups[i]->settings.robots) - sizes.begin()),
                   groups[i]->values(key), unit);
    }
}

}  // namespace

Series& addBandedSeries(Plot& plot, const QString& name, std::span<const Curve> trials) {
    constexpr int kSteps = 100;
    Box reach;
    for (const Curve& trial : trials) {
        for (const Point point : trial.points) reach.add(point);
    }
    Series& series = addSeries(plot, name);
    for (int step = 0; step <= kSteps && !reach.empty(); ++step) {
        const double x = reach.min.x + reach.width() * step / kSteps;
        addAverage(plot, x, valuesAt(trials, x));
    }
    return series;
}

const std::vector<PlotChoice>& studyPlotChoices() {
    static const std::vector<PlotChoice> choices{{"time:own_rmse", "Error over time"},
                                                 {"time:mean_variance", "Variance over time"},
                                                 {"rmse", "Final RMSE"},
                                                 {"own_rmse", "Final own RMSE"},
                                                 {"mean_variance", "Final variance"},
                                                 {"distance_m", "Distance"},
                                                 {"compute_s", "Computing time"}};
    return choices;
}

Plot studyPlot(const StudyResults& results, const std::string& scenario, int robots,
               const QString& key) {
    Groups groups;
    for (const RunGroup& group : results.groups) {
        if (group.settings.scenario == scenario && !group.trials.empty()) groups.push_back(&group);
    }
    Plot plot{.logarithmic = key.endsWith("variance"), .from_zero = true};
    if (groups.empty()) return plot;
    const DistanceAxis axis = distanceAxis(groups.front()->average("distance_m").mean);
    plot.y_label = labelOf(key, groups.front()->trials.front().quantity, axis);
    if (key.startsWith("time:")) {
        plotOverTime(plot, groups, robots,
                     key.endsWith("rmse") ? &RunOutcome::own_rmse : &RunOutcome::mean_variance);
    } else {
        plotFinal(plot, groups, key.toStdString(), key == "distance_m" ? axis.metres : 1);
    }
    // Variants of one algorithm need colours of their own.
    const auto isOfAlgorithm = [](const Series& series) {
        return findAlgorithm(series.name.toStdString()) != nullptr;
    };
    if (std::ranges::all_of(plot.series, isOfAlgorithm)) {
        for (Series& series : plot.series)
            series.colour = algorithmColour(series.name.toStdString());
    }
    return plot;
}

void StudyFigure::write() const {
    makeFolder(stem.parent_path());
    writePngAndPdf(plotFigure(plot), {.width_mm = plotWidthMm(plot), .dpi = 200}, stem);
}

std::vector<StudyFigure> studyFigures(const StudyResults& results, const StudyFolder& folder) {
    std::vector<StudyFigure> figures;
    const auto add = [&](Plot plot, const QString& name) {
        if (!plot.series.empty())
            figures.push_back({folder.path() / "figures" / name.toStdString(), std::move(plot)});
    };
    QStringList stems;
    for (const std::string& scenario : results.scenarios()) {
        QString stem = qt(scenario).replace(
            QRegularExpression("\\W", QRegularExpression::UseUnicodePropertiesOption), "_");
        // Names that differ only in punctuation or case must not share files.
        while (stems.contains(stem, Qt::CaseInsensitive)) stem += '_';
        stems << stem;
        for (const PlotChoice& choice : studyPlotChoices()) {
            if (!choice.key.startsWith("time:")) {
                add(studyPlot(results, scenario, 0, choice.key), stem + "-" + choice.key);
                continue;
            }
            for (const int robots : results.teamSizes()) {
                add(studyPlot(results, scenario, robots, choice.key),
                    stem + "-" + choice.key.mid(5) + QString("-in-time-%1-robots").arg(robots));
            }
        }
    }
    return figures;
}

}  // namespace transect
