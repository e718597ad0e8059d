#include "widgets/panels/compare_panel.h"

#include <QSplitter>

#include "core/algorithms/registry.h"
#include "core/base/text.h"
#include "widgets/panels/job_bar.h"

namespace transect {

Plot comparisonPlot(const std::vector<ComparedRun>& runs, const Quantity& quantity,
                    const QString& key) {
    double longest_s = 0;
    for (const ComparedRun& run : runs) longest_s = std::max(longest_s, run.end.time_s);
    Plot plot;
    std::vector<Series> curves;
    for (const ComparedRun& run : runs) {
        plot = missionPlot(run.end, quantity, key, longest_s);
        curves.push_back({qt(run.name), seriesColour(static_cast<int>(curves.size())),
                          Series::Look::Line, plot.series.front().x, plot.series.front().y});
    }
    plot.series = std::move(curves);
    return plot;
}

ComparePanel::ComparePanel(QWidget* parent)
    : QWidget(parent),
      algorithms_(new QListWidget),
      plots_(new PlotPanel({"own_rmse"})),
      table_(readOnlyTable({"Algorithm", "Best map's RMSE", "Own map's RMSE", "Own variance",
                            "Distance", "Time", "Computing"})) {
    listAlgorithms();
    algorithms_->setAccessibleName("Algorithms to compare");
    table_->setObjectName("comparison");
    table_->setToolTip(
        plainToolTip("The best map is one model on each run's samples, so its error judges the "
                     "routes. The own map is the one that the algorithm keeps."));
    QPushButton* run = primaryButton("Compare");

    auto* chooser = new QWidget;
    chooser->setFixedWidth(170);
    auto* column = new QVBoxLayout(chooser);
    column->setContentsMargins(8, 4, 4, 6);
    for (QWidget* widget : std::initializer_list<QWidget*>{algorithms_, run, new JobBar(job_)})
        column->addWidget(widget);
    auto* splitter = new QSplitter;
    splitter->addWidget(plots_);
    splitter->addWidget(table_);
    splitter->setSizes({500, 500});
    QLabel* hint = textLabel(
        "Tick the algorithms to run on this scenario and seed, beside a lawnmower with the same "
        "budget.",
        "note");
    hint->setAlignment(Qt::AlignCenter);
    results_->addWidget(hint);
    results_->addWidget(splitter);
    QHBoxLayout* row = rowOf({chooser, results_});
    row->setContentsMargins({});
    setLayout(row);
    connect(run, &QPushButton::clicked, this, &ComparePanel::start);
    connect(&job_, &LatestJob::failed, this, &ComparePanel::failed);
}

void ComparePanel::listAlgorithms() {
    for (const AlgorithmInfo& info : algorithms()) {
        const QString name = qt(info.name);
        if (name == "lawnmower" || !algorithms_->findItems(name, Qt::MatchExactly).isEmpty())
            continue;
        const bool is_loaded = !sourceOf(info.name).file.empty();
        auto* item = new QListWidgetItem(name);
        item->setCheckState(is_loaded || name == "informative" || name == "refine" ? Qt::Checked
                                                                                   : Qt::Unchecked);
        item->setToolTip(plainToolTip(qt(info.summary)));
        // What is ticked comes first, where it can be seen.
        algorithms_->insertItem(item->checkState() == Qt::Checked ? 0 : algorithms_->count(), item);
    }
}

void ComparePanel::start() {
    std::vector<std::string> names;
    for (int row = 0; row < algorithms_->count(); ++row) {
        if (algorithms_->item(row)->checkState() == Qt::Checked)
            names.push_back(algorithms_->item(row)->text().toStdString());
    }
    job_.start(
        [project = project_, names](const Progress& progress) {
            return compareAlgorithms(project, names, progress);
        },
        [this, quantity = project_.world->quantity](std::vector<ComparedRun> runs) {
            showRuns(std::move(runs), quantity);
        });
}

void ComparePanel::showRuns(std::vector<ComparedRun> runs, const Quantity& quantity) {
    QList<QStringList> rows;
    for (const ComparedRun& run : runs) {
        const Metrics& last = run.end.metrics.back();
        rows << QStringList{qt(run.name),
                            qt(formatNumber(last.rmse)),
                            qt(formatNumber(last.own_rmse)),
                            qt(formatNumber(last.mean_variance)),
                            qt(formatDistance(last.distance_m)),
                            qt(formatDuration(last.time_s)),
                            qt(formatNumber(last.compute_s, 2) + " s")};
    }
    results_->setCurrentIndex(1);
    setRows(table_, rows);
    plots_->setSource(
        [runs = std::move(runs), quantity](const QString& key, std::size_t) {
            return comparisonPlot(runs, quantity, key);
        },
        {{"own_rmse", "Error of own map"},
         {"mean_variance", "Mean variance of own map"},
         {"max_variance", "Maximum variance of own map"},
         {"samples", "Samples"},
         {"compute_s", "Computing time"}});
}

}  // namespace transect
