#include "widgets/panels/compare_panel.h"

#include <QSplitter>

#include "core/algorithms/registry.h"
#include "core/base/text.h"
#include "core/mission/scoring.h"
#include "widgets/panels/job_bar.h"
#include "widgets/plots/comparison_plot.h"

namespace transect {
namespace {

constexpr int kGoalColumn = 1;
constexpr int kTimelineSteps = 200;
constexpr std::array kComparedFields{FieldKind::Mean, FieldKind::Uncertainty, FieldKind::Error};

}  // namespace

ComparePanel::ComparePanel(QWidget* parent)
    : QWidget(parent),
      algorithms_(new QListWidget),
      plots_(new PlotPanel({"own_rmse"})),
      table_(readOnlyTable({"Algorithm", "Goal", "Best map's RMSE", "Own map's RMSE",
                            "Own variance", "Distance", "Time", "Computing"})) {
    listAlgorithms();
    algorithms_->setAccessibleName("Algorithms to compare");
    table_->setObjectName("comparison");
    table_->setToolTip(
        plainToolTip("The best map is one model on each run's samples, so its error judges the "
                     "routes. The own map is the one that the algorithm keeps."));
    QPushButton* run = primaryButton("Compare");

    auto* chooser = new QWidget;
    chooser->setFixedWidth(150);
    auto* column = new QVBoxLayout(chooser);
    column->setContentsMargins(8, 4, 4, 6);
    for (QWidget* widget : std::initializer_list<QWidget*>{
             algorithms_, run, new JobBar(job_, "Comparing the algorithms")})
        column->addWidget(widget);
    QLabel* hint = textLabel(
        "Tick the algorithms to run on this scenario and seed, beside a lawnmower with the same "
        "budget.",
        "note");
    hint->setAlignment(Qt::AlignCenter);
    results_->addWidget(hint);
    results_->addWidget(makeResults());
    QHBoxLayout* row = rowOf({chooser, results_});
    row->setContentsMargins({});
    setLayout(row);
    connect(run, &QPushButton::clicked, this, &ComparePanel::start);
    connect(&job_, &LatestJob::failed, this, &ComparePanel::failed);
}

QWidget* ComparePanel::makeResults() {
    for (const FieldKind kind : kComparedFields) field_->addItem(fieldKindTitle(kind));
    field_->setAccessibleName("The field to compare");
    timeline_->setObjectName("compared time");
    timeline_->setAccessibleName("The time of all the maps");
    timeline_->setRange(0, kTimelineSteps);
    timeline_->setSingleStep(kTimelineSteps / 40);
    time_->setMinimumWidth(64);
    connect(field_, &QComboBox::currentIndexChanged, this, &ComparePanel::showMoment);
    connect(timeline_, &QSlider::valueChanged, this, &ComparePanel::showMoment);
    connect(plots_, &PlotPanel::picked, this,
            [this](double share) { timeline_->setValue(roundToInt(share * kTimelineSteps)); });
    auto* column = new QVBoxLayout(map_part_);
    column->setContentsMargins(0, 0, 0, 4);
    column->addWidget(maps_, 1);
    column->addLayout(rowOf({field_, timeline_, time_}));

    auto* figures = new QSplitter;
    figures->addWidget(plots_);
    figures->addWidget(table_);
    figures->setSizes({400, 600});
    auto* all = new QSplitter(Qt::Vertical);
    all->addWidget(map_part_);
    all->addWidget(figures);
    all->setSizes({620, 380});
    return all;
}

void ComparePanel::resizeEvent(QResizeEvent* /*event*/) {
    // In a low dock, the curves and the table come first.
    constexpr int kLeastHeightForMaps = 340;
    map_part_->setVisible(height() >= kLeastHeightForMaps);
}

MapStyle ComparePanel::mapStyle(int field) const {
    const unsigned layers = MapStyle::bit(Layer::Tracks) | MapStyle::bit(Layer::Answer) |
                            MapStyle::bit(Layer::ColourBar) | MapStyle::bit(Layer::Key);
    return {.kind = kComparedFields.at(field), .layers = layers};
}

void ComparePanel::showMoment() {
    const double time_s = longestS(runs_) * timeline_->value() / kTimelineSteps;
    std::vector<MapPanel> panels;
    for (const ComparedRun& run : runs_) {
        panels.push_back({scene_, qt(run.name)});
        panels.back().scene.show(run.at(time_s));
    }
    time_->setText(qt(formatDuration(time_s)));
    maps_->setMaps(std::move(panels), mapStyle(field_->currentIndex()));
}

std::vector<FigureSource> ComparePanel::figures() const {
    std::vector<FigureSource> views;
    if (runs_.empty()) return views;
    for (int field = 0; field < field_->count(); ++field)
        views.push_back({.title = "Compare: " + field_->itemText(field),
                         .map = mapStyle(field),
                         .panels = maps_->panels()});
    for (const auto& [title, plot] : plots_->allPlots())
        views.push_back({.title = "Compare: " + title, .plot = plot});
    return views;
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
        [this, project = project_](std::vector<ComparedRun> runs) {
            showRuns(std::move(runs), project);
        });
}

void ComparePanel::showRuns(std::vector<ComparedRun> runs, const Project& project) {
    runs_ = runs;
    scene_ = Scene::of(project);
    timeline_->setValue(kTimelineSteps);
    showMoment();
    const std::optional<ScoreKind> of_goal = mainScoreOf(project.world->setup.goal);
    table_->setColumnHidden(kGoalColumn, !of_goal);
    if (of_goal) table_->horizontalHeaderItem(kGoalColumn)->setText(of_goal->title);
    plots_->want(of_goal ? of_goal->key : "own_rmse");
    QList<QStringList> rows;
    for (const ComparedRun& run : runs) {
        const Metrics& last = run.end.metrics.back();
        rows << QStringList{qt(run.name),
                            of_goal ? qt(formatNumber(scoreAmong(last.readouts, *of_goal))) : "",
                            qt(formatNumber(last.rmse)),
                            qt(formatNumber(last.own_rmse)),
                            qt(formatNumber(last.mean_variance)),
                            qt(formatDistance(last.distance_m)),
                            qt(formatDuration(last.time_s)),
                            qt(formatNumber(last.compute_s, 2) + " s")};
    }
    results_->setCurrentIndex(1);
    setRows(table_, rows);
    for (int row = 0; row < table_->rowCount(); ++row)
        table_->item(row, 0)->setData(Qt::DecorationRole, algorithmColour(runs[row].name));
    table_->resizeColumnsToContents();
    const std::vector<PlotChoice> choices = comparisonPlotChoices(runs.back().end);
    plots_->setSource(
        [runs = std::move(runs), quantity = project.world->quantity](
            const QString& key, std::size_t) { return comparisonPlot(runs, quantity, key); },
        choices);
    emit finished();
}

}  // namespace transect
