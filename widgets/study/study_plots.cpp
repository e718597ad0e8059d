#include "widgets/study/study_plots.h"

#include <QRegularExpression>

#include "core/algorithms/registry.h"
#include "core/base/text.h"
#include "core/io/output_file.h"
#include "core/study/comparisons.h"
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
void addAverage(Plot& plot, double x, const Average& average, double unit = 1) {
    Series& series = plot.series.back();
    if (average.count == 0) return;
    series.add(x, average.mean / unit);
    // Most figures cannot be negative, whatever the interval of a few trials says.
    const double least = plot.from_zero ? 0 : -kInfinity;
    series.low << (average.count > 1 ? std::max(least, average.low) : average.mean) / unit;
    series.high << (average.count > 1 ? average.high : average.mean) / unit;
}

void addAverage(Plot& plot, double x, std::span<const double> trials, double unit = 1) {
    addAverage(plot, x, plot.logarithmic ? geometricAverageOf(trials) : averageOf(trials), unit);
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
    if (key.endsWith("mean_variance"))
        return qt(Quantity{"Mean variance", quantity.varianceUnit()}.label());
    const std::string figure = key.section(':', -1).toStdString();
    return qt(Quantity{figureTitle(figure), isInFieldUnit(figure) ? quantity.unit : ""}.label());
}

/// "distance:rmse" of one run.
Curve curveOf(const RunOutcome& trial, const QString& key) {
    Curve curve = key.endsWith(":rmse")       ? trial.rmse
                  : key.endsWith(":own_rmse") ? trial.own_rmse
                                              : trial.mean_variance;
    if (key.startsWith("time:")) return curve;
    const Curve& spent = key.startsWith("distance:") ? trial.distance_m : trial.samples;
    if (spent.points.empty()) return {};
    for (Point& point : curve.points) point.x = spent.at(point.x);
    return curve;
}

void plotCurves(Plot& plot, const Groups& groups, int robots, const QString& key) {
    const QStringList names = variantNames(groups);
    double furthest = 0;
    for (int i = 0; i < names.size(); ++i) {
        if (groups[i]->settings.robots != robots) continue;
        std::vector<Curve> trials;
        for (const RunOutcome& trial : groups[i]->trials) trials.push_back(curveOf(trial, key));
        const Series& series = addBandedSeries(plot, names[i], trials);
        if (!series.x.isEmpty()) furthest = std::max(furthest, series.x.last());
    }
    double unit = 1;
    plot.x_label = "Samples";
    if (key.startsWith("time:")) {
        unit = timeAxis(furthest).seconds;
        plot.x_label = timeAxis(furthest).label;
    } else if (key.startsWith("distance:")) {
        unit = distanceAxis(furthest).metres;
        plot.x_label = distanceAxis(furthest).label("Team's distance");
    }
    for (Series& series : plot.series) {
        for (double& x : series.x) x /= unit;
    }
}

void plotDifferences(Plot& plot, const StudyResults& results, const Groups& groups, int robots) {
    const QStringList names = variantNames(groups);
    const std::vector<Contrast> contrasts = contrastsOf(results, {});
    for (int i = 0; i < names.size(); ++i) {
        const auto contrast = std::ranges::find(contrasts, groups[i], &Contrast::group);
        if (groups[i]->settings.robots != robots || contrast == contrasts.end()) continue;
        if (plot.series.empty()) addSeries(plot, {}).look = Series::Look::Dots;
        addAverage(plot, real(plot.categories.size()), contrast->paired.difference);
        plot.categories << names[i];
    }
    if (plot.series.empty()) return;
    plot.series.push_back({qt(results.contest.baseline.algorithm),
                           Qt::gray,
                           Series::Look::Dashed,
                           {-0.5, real(plot.categories.size()) - 0.5},
                           {0, 0}});
}

bool isOfOneTeam(const QString& key) {
    return key.contains(':') || key == "difference";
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

std::vector<PlotChoice> studyPlotChoices(const StudyResults& results) {
    const std::array<PlotChoice, 3> curves{
        {{"rmse", "Error"}, {"own_rmse", "Error of own map"}, {"mean_variance", "Variance"}}};
    // Earlier releases kept only the algorithm's own curves, and only over time.
    const bool has_all = std::ranges::any_of(results.outcomes, [](const RunOutcome& outcome) {
        return !outcome.samples.points.empty();
    });
    std::vector<PlotChoice> choices;
    for (const PlotChoice& curve : curves) {
        for (const QString axis : {"time", "distance", "samples"}) {
            if (has_all || (axis == "time" && curve.key != "rmse"))
                choices.push_back({axis + ":" + curve.key, curve.title + " over " + axis});
        }
    }
    if (!contrastsOf(results, {}).empty())
        choices.push_back({"difference", "Difference from baseline"});
    for (const std::string& key : comparedFigures(results))
        choices.push_back({qt(key), qt(figureTitle(key))});
    choices.push_back({"mean_variance", "Final variance"});
    return choices;
}

Plot studyPlot(const StudyResults& results, const std::string& scenario, int robots,
               const QString& key) {
    Groups groups;
    for (const RunGroup& group : results.groups) {
        if (group.settings.scenario == scenario && !group.trials.empty()) groups.push_back(&group);
    }
    Plot plot{.logarithmic = key.endsWith("variance"),
              .from_zero = key != "difference" && key != "log_loss"};
    if (groups.empty()) return plot;
    const DistanceAxis axis = distanceAxis(groups.front()->average("distance_m").mean);
    const Quantity& quantity = groups.front()->trials.front().quantity;
    plot.y_label = labelOf(key, quantity, axis);
    if (key == "difference") {
        plot.y_label = "Δ " + labelOf(qt(scoreKeyOf(results, *groups.front())), quantity, {1, "m"});
        plotDifferences(plot, results, groups, robots);
    } else if (key.contains(':')) {
        plotCurves(plot, groups, robots, key);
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

Plot chosenStudyPlot(const StudyResults& results, std::string scenario, std::optional<int> robots,
                     const QString& key) {
    std::vector<std::string> keys;
    for (const PlotChoice& choice : studyPlotChoices(results))
        keys.push_back(choice.key.toStdString());
    if (std::ranges::count(keys, key.toStdString()) == 0)
        fail("the study has no plot {}; use {}", inQuotes(key.toStdString()), joined(keys));
    const std::vector<std::string> scenarios = results.scenarios();
    if (scenario.empty() && scenarios.size() == 1) scenario = scenarios.front();
    if (std::ranges::count(scenarios, scenario) == 0)
        fail("choose one of the study's scenarios, which are {}", joined(scenarios));
    const std::vector<int> sizes = results.teamSizes();
    if (robots && !isOfOneTeam(key))
        fail("a final figure is plotted for every team, so give no robots");
    if (!robots && sizes.size() == 1) robots = sizes.front();
    if (isOfOneTeam(key) && std::ranges::count(sizes, robots) == 0) {
        std::vector<std::string> texts;
        for (const int size : sizes) texts.push_back(std::to_string(size));
        fail("choose the robots of one of the study's teams, which are {}", joined(texts));
    }
    return studyPlot(results, scenario, robots.value_or(0), key);
}

void StudyFigure::write() const {
    makeFolder(stem.parent_path());
    writePngAndPdf(plotFigure(plot), {.width_mm = plotWidthMm(plot), .dpi = 200}, stem);
}

std::vector<StudyFigure> studyFigures(const StudyResults& results, const StudyFolder& folder) {
    std::vector<StudyFigure> figures;
    const auto add = [&](Plot plot, const QString& name) {
        if (std::ranges::any_of(plot.series,
                                [](const Series& series) { return !series.x.isEmpty(); }))
            figures.push_back({folder.path() / "figures" / name.toStdString(), std::move(plot)});
    };
    // The others are a click away in the window, and each takes a tenth of a second.
    const QStringList usual_curves{"time:rmse", "distance:rmse", "time:own_rmse",
                                   "time:mean_variance"};
    const std::vector<PlotChoice> choices = studyPlotChoices(results);
    QStringList stems;
    for (const std::string& scenario : results.scenarios()) {
        QString stem = qt(scenario).replace(
            QRegularExpression("\\W", QRegularExpression::UseUnicodePropertiesOption), "_");
        // Names that differ only in punctuation or case must not share files.
        while (stems.contains(stem, Qt::CaseInsensitive)) stem += '_';
        stems << stem;
        for (const PlotChoice& choice : choices) {
            if (choice.key.contains(':') && !usual_curves.contains(choice.key)) continue;
            if (!isOfOneTeam(choice.key)) {
                add(studyPlot(results, scenario, 0, choice.key),
                    stem + "-" + QString(choice.key).replace(QRegularExpression("\\W"), "_"));
                continue;
            }
            QString name = choice.key.section(':', -1);
            if (choice.key.contains(':')) name += "-in-" + choice.key.section(':', 0, 0);
            for (const int robots : results.teamSizes()) {
                add(studyPlot(results, scenario, robots, choice.key),
                    stem + "-" + name + QString("-%1-robots").arg(robots));
            }
        }
    }
    return figures;
}

}  // namespace transect
