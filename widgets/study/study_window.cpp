#include "widgets/study/study_window.h"

#include <QClipboard>
#include <QFileDialog>
#include <QGuiApplication>
#include <QMenu>
#include <QSplitter>

#include "core/base/text.h"
#include "core/study/comparisons.h"
#include "core/study/paper_table.h"
#include "core/study/sweep.h"
#include "widgets/panels/forms.h"
#include "widgets/panels/job_bar.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

/// The folder of results that `path` stands for, or nothing.
std::optional<std::filesystem::path> resultsAt(const QString& path) {
    const QFileInfo file(path);
    const bool is_table = file.fileName() == "results.csv" || file.fileName() == "summary.csv";
    const std::filesystem::path folder = (is_table ? file.absolutePath() : path).toStdString();
    return StudyFolder::isAt(folder) ? std::optional(folder) : std::nullopt;
}

/// Without the settings that all have.
std::string variantOf(const RunGroup& group, const StudyResults& results) {
    StudyRun shown = group.settings;
    for (const auto& item : group.settings.set.items()) {
        const auto hasIt = [&](const RunGroup& other) {
            return other.settings.set.value(item.key(), Json()) == item.value();
        };
        if (std::ranges::all_of(results.groups, hasIt)) shown.set.erase(item.key());
    }
    return shown.variant();
}

QStringList cellsOf(const RunGroup& group, const StudyResults& results,
                    const std::vector<Contrast>& contrasts) {
    QStringList row{qt(group.settings.scenario), qt(variantOf(group, results)),
                    QString::number(group.settings.robots),
                    QString::number(group.trials.size()) +
                        (group.failed > 0 ? QString(", %1 failed").arg(group.failed) : "")};
    if (group.trials.empty()) return row;
    const std::string score = scoreKeyOf(results, group);
    row << qt(score + " " + meanText(group.average(score)));
    const auto contrast = std::ranges::find(contrasts, &group, &Contrast::group);
    if (contrast != contrasts.end()) {
        row << qt(differenceText(contrast->paired.difference))
            << qt(percentText(contrast->paired.win_rate)) << qt(pText(contrast->p_holm));
    } else {
        row << (baselineFor(results, group) == &group ? "baseline" : "") << ""
            << "";
    }
    return row << qt(percentText(group.average("coverage95").mean));
}

QStringList cellsOf(const RunOutcome& outcome) {
    const QString seed = QString::number(outcome.run.seed);
    if (!outcome.error.empty()) return {seed, "", qt(outcome.error)};
    return {seed, qt(formatNumber(figureOf(outcome, "rmse"))),
            qt(settingText(outcome.figures.value("stop_reason", Json(""))))};
}

}  // namespace

StudyWindow::StudyWindow()
    : heading_(textLabel("Run a study, or open one's results.", "heading")),
      groups_(readOnlyTable({"Scenario", "Algorithm", "Robots", "Runs", "Score", "Difference",
                             "Wins", "p (Holm)", "Coverage"})),
      runs_(readOnlyTable({"Seed", "RMSE", "Ended by"})) {
    setWindowTitle("Study");
    setAttribute(Qt::WA_QuitOnClose, false);
    resizeWithinScreen(*this, {1400, 820});
    auto* row = new QHBoxLayout(this);
    row->setSpacing(12);
    row->addWidget(makeSetup());
    row->addWidget(makeResults(), 1);
    form_->setStudy({.examples = {"sf3"},
                     .algorithms = {{"refine"}, {"lawnmower"}},
                     .robots = {2, 4},
                     .seeds = {1, 2, 3},
                     .set = {{"budget_m", {1500}}, {"vary", Json::array({true})}}});
    for (const LatestJob* job : {&job_, &replay_job_})
        connect(job, &LatestJob::failed, this, &StudyWindow::complain);
}

QWidget* StudyWindow::makeSetup() {
    auto* open_button = new QPushButton("Open…");
    auto* save_button = new QPushButton("Save…");
    auto* suite = new QPushButton("The standard suite");
    suite->setObjectName("suite");
    suite->setToolTip("The built-in fields and goals, with every algorithm that is loaded");
    connect(suite, &QPushButton::clicked, this,
            [this] { form_->setStudy(readStudy(InputFile("example:suite.json"))); });
    QPushButton* run = primaryButton("Run…");
    open_button->setToolTip("A study's file, or the results.csv of one that has run");
    run->setToolTip("Runs that are already in the chosen folder are not done again");
    auto* setup = new QWidget;
    setup->setFixedWidth(300);
    auto* column = new QVBoxLayout(setup);
    column->setContentsMargins({});
    column->addWidget(suite);
    column->addWidget(form_, 1);
    column->addLayout(rowOf({open_button, save_button, run}));
    column->addWidget(new JobBar(job_, "Running the study"));
    for (QPushButton* button : {save_button, run})
        connect(form_, &StudyForm::changed, button, &QWidget::setEnabled);
    connect(open_button, &QPushButton::clicked, this, [this] {
        const QString path = QFileDialog::getOpenFileName(
            this, "Open a study", {}, "Studies and their results (*.json results.csv)");
        if (!path.isEmpty()) open(path);
    });
    connect(save_button, &QPushButton::clicked, this, &StudyWindow::save);
    connect(run, &QPushButton::clicked, this, [this] {
        const QString folder =
            QFileDialog::getExistingDirectory(this, "A folder for the results", last_folder_);
        if (!folder.isEmpty()) runInto(folder);
    });
    return setup;
}

QWidget* StudyWindow::makeResults() {
    groups_->setObjectName("groups");
    groups_->setAccessibleName("Means, with 95 % confidence intervals");
    groups_->setToolTip(groups_->accessibleName());
    runs_->setObjectName("runs");
    runs_->setAccessibleName("The runs of the selected row");
    replay_->setObjectName("replay");
    replay_->setEnabled(false);
    copy_->setObjectName("copy");
    copy_->setEnabled(false);
    copy_->setMenu(new QMenu(copy_));
    copy_->menu()->addAction("As &LaTeX", this, [this] { copyTable(true); });
    copy_->menu()->addAction("As &Markdown", this, [this] { copyTable(false); });
    auto* side = new QWidget;
    auto* side_column = new QVBoxLayout(side);
    side_column->setContentsMargins({});
    for (QWidget* widget : std::initializer_list<QWidget*>{
             runs_, replay_, copy_, new JobBar(replay_job_, "Running it again")})
        side_column->addWidget(widget);
    auto* tables = new QSplitter;
    tables->addWidget(groups_);
    tables->addWidget(side);
    tables->setSizes({850, 210});
    auto* splitter = new QSplitter(Qt::Vertical);
    splitter->addWidget(plots_);
    splitter->addWidget(tables);
    splitter->setSizes({430, 290});
    auto* results = new QWidget;
    auto* column = new QVBoxLayout(results);
    column->setContentsMargins({});
    column->addWidget(notice_);
    column->addWidget(heading_);
    column->addWidget(splitter, 1);
    connect(groups_, &QTableWidget::currentCellChanged, this, &StudyWindow::showGroup);
    connect(runs_, &QTableWidget::cellActivated, this, &StudyWindow::replaySelected);
    connect(replay_, &QPushButton::clicked, this, &StudyWindow::replaySelected);
    connect(plots_, &PlotPanel::exportRequested, this, &StudyWindow::exportRequested);
    return results;
}

void StudyWindow::complain(const QString& message) {
    notice_->post(NoticeBar::Level::Error, message);
}

void StudyWindow::warn(const Warnings& warnings) {
    if (!warnings.empty()) notice_->post(NoticeBar::Level::Warning, qt(joined(warnings, "\n")));
}

bool StudyWindow::canOpen(const QString& path) {
    if (resultsAt(path)) return true;
    return !QFileInfo(path).isDir() && isStudy(InputFile(path.toStdString()));
}

void StudyWindow::open(const QString& path) {
    notice_->hide();
    try {
        const std::optional<std::filesystem::path> results = resultsAt(path);
        if (!results) return form_->setStudy(readStudy(InputFile(path.toStdString())));
        if (job_.isBusy()) fail("a study is running; cancel it, or wait for its end");
        job_.start(
            [results](const Progress&) {
                const StudyFolder folder = StudyFolder::open(*results);
                return Loaded{folder, StudyResults::of(folder)};
            },
            [this](Loaded loaded) {
                form_->setStudy(loaded.folder.study());
                showResults(std::move(loaded));
            });
    } catch (const Error& error) {
        complain(qt(error.what()));
    }
}

void StudyWindow::save() {
    const QString path = askSavePath(this, "Save the study", "study.json", "Study (*.json)");
    try {
        if (!path.isEmpty()) writeStudy(form_->study(), path.toStdString());
    } catch (const Error& error) {
        complain(qt(error.what()));
    }
}

void StudyWindow::runInto(const QString& folder) {
    notice_->hide();
    last_folder_ = folder;
    job_.start(
        [study = form_->study(), path = folder.toStdString()](const Progress& progress) {
            Warnings warnings;
            const StudyFolder made = StudyFolder::create(study, path, warnings);
            SweepTally tally = sweep(made, {}, progress);
            std::ranges::copy(tally.warnings, std::back_inserter(warnings));
            return std::pair(Loaded{made, std::move(tally.results)}, warnings);
        },
        [this](std::pair<Loaded, Warnings> done) {
            showResults(std::move(done.first));
            warn(done.second);
            unwritten_ = studyFigures(loaded_->results, loaded_->folder);
            writeNextFigure();
        });
}

void StudyWindow::copyTable(bool as_latex) {
    const PaperTable table = paperTableOf(loaded_->results);
    QGuiApplication::clipboard()->setText(qt(as_latex ? table.latex() : table.markdown()));
}

/// One at a time, since figures are drawn on the GUI thread.
void StudyWindow::writeNextFigure() {
    if (unwritten_.empty()) return;
    try {
        unwritten_.back().write();
        unwritten_.pop_back();
        QTimer::singleShot(10, this, &StudyWindow::writeNextFigure);
    } catch (const Error& error) {
        unwritten_.clear();
        complain(qt(error.what()));
    }
}

void StudyWindow::showResults(Loaded loaded) {
    groups_->setRowCount(0);
    loaded_ = std::make_shared<const Loaded>(std::move(loaded));
    last_folder_ = qt(loaded_->folder.path().string());
    setWindowTitle("Study – " + QDir(last_folder_).dirName().replace("[*]", "[*][*]"));
    QList<QStringList> rows;
    const StudyResults& results = loaded_->results;
    const std::vector<Contrast> contrasts = contrastsOf(results, {});
    for (const RunGroup& group : results.groups) rows << cellsOf(group, results, contrasts);
    copy_->setEnabled(true);
    setRows(groups_, rows);
    groups_->setCurrentCell(0, 0);
    const std::size_t ended = loaded_->results.outcomes.size();
    if (ended < loaded_->folder.runs().size()) {
        notice_->post(
            NoticeBar::Level::Note,
            QString("%1 of %2 runs have ended. Run the study into the same folder to do the rest")
                .arg(ended)
                .arg(loaded_->folder.runs().size()));
    }
}

void StudyWindow::showGroup(int row) {
    listed_.clear();
    replay_->setEnabled(row >= 0);
    if (row < 0) return setRows(runs_, {});
    const StudyRun& group = loaded_->results.groups.at(row).settings;
    QList<QStringList> rows;
    for (const RunOutcome& outcome : loaded_->results.outcomes) {
        if (!outcome.run.differsOnlyInSeed(group)) continue;
        listed_.push_back(outcome.run);
        rows << cellsOf(outcome);
    }
    setRows(runs_, rows);
    runs_->setCurrentCell(0, 0);
    heading_->setText(qt(fmt::format("{}, with {} robot{}", group.scenario, group.robots,
                                     group.robots == 1 ? "" : "s")));
    plots_->setSource(
        [loaded = loaded_, group](const QString& key, std::size_t) {
            return studyPlot(loaded->results, group.scenario, group.robots, key);
        },
        studyPlotChoices(loaded_->results));
}

void StudyWindow::replaySelected() {
    if (runs_->currentRow() < 0) return;
    replay_job_.start(
        [loaded = loaded_, run = listed_.at(runs_->currentRow())](const Progress& progress) {
            Warnings warnings;
            const std::filesystem::path mission =
                missionOf(loaded->folder, run, warnings, progress);
            return std::pair(qt(mission.string()), warnings);
        },
        [this](const std::pair<QString, Warnings>& made) {
            warn(made.second);
            emit replayRequested(made.first);
        });
}

}  // namespace transect
