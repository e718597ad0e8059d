#include "app/gui/main_window.h"

#include <QApplication>
#include <QCloseEvent>
#include <QFileInfo>
#include <QMessageBox>
#include <QMimeData>
#include <QSettings>

#include "app/gui/figure_actions.h"
#include "app/gui/status_text.h"
#include "core/algorithms/registry.h"
#include "core/base/text.h"
#include "core/workflow/examples.h"
#include "widgets/study/study_window.h"

namespace transect {

MainWindow::MainWindow() {
    setAcceptDrops(true);
    addToolBar(Qt::BottomToolBarArea, timeline_);
    makeMenus();
    makeToolBar();
    makeStatusBar();
    connectViews();
    connectPages();
    connectBaseMap();
    connectLayout();
    const QSettings settings;
    if (!restoreGeometry(settings.value("geometry").toByteArray()))
        resizeWithinScreen(*this, {1500, 920});
    workspace_.layout->restore(settings.value("layout").toByteArray());
    workspace_.canvas->setFocus();
}

MainWindow::~MainWindow() {
    // The widgets outlive the members that their signals reach.
    for (QObject* child : findChildren<QObject*>()) child->disconnect(this);
    for (QDockWidget* dock : workspace_.layout->docks()) dock->disconnect(workspace_.layout);
    delete timeline_;
    delete workspace_.hardware;
    workspace_.canvas->setTool(nullptr);
    workspace_.canvas->setOverlay(nullptr);
    workspace_.draw->hide();
}

void MainWindow::launch(const QStringList& files, const QString& example, const QString& algorithm,
                        bool play) {
    const auto begin = [this, algorithm, play] {
        if (!algorithm.isEmpty()) {
            Scenario scenario = document_.project().scenario;
            chooseAlgorithm(scenario, algorithm.toStdString());
            document_.open(loadProject(scenario, &document_.project()), document_.path());
        }
        const Project& project = document_.project();
        if (!play) return;
        if (project.world->truth || project.scenario.fieldwork.surveys.empty())
            return playback_.play();
        when_mapped_ = [this] { playback_.play(); };
    };
    files_.openExample(example.isEmpty() ? qt(exampleNames().front()) : example);
    if (files.isEmpty()) {
        begin();
    } else {
        connect(&files_, &FileActions::opened, this, begin, Qt::SingleShotConnection);
        files_.open(files);
    }
    if (workspace_.notice->isHidden()) files_.offerAbandonedWork();
}

void MainWindow::connectViews() {
    const Workspace& views = workspace_;
    const auto complain = [this](const QString& message) {
        workspace_.notice->post(NoticeBar::Level::Error, message);
    };
    const auto showStatus = [this] {
        status_->setText(stage_.subject() == Stage::Subject::Mission
                             ? describeMission(playback_, workspace_.canvas->scene())
                             : QString());
    };
    connect(&document_, &Document::changed, this, &MainWindow::onDocumentChanged);
    connect(&document_.history(), &QUndoStack::cleanChanged, this, &MainWindow::showTitle);
    connect(&files_, &FileActions::opened, this, [this] {
        showTitle();
        if (when_opened_) std::exchange(when_opened_, {})();
    });
    // Queued, so that a study named on the command line opens above this window.
    connect(
        &files_, &FileActions::studyChosen, this,
        [this](const QString& path) { showStudy().open(path); }, Qt::QueuedConnection);
    connect(&playback_, &Playback::stateChanged, this, showStatus);
    connect(&playback_, &Playback::failed, this, complain);
    connect(&playback_, &Playback::warned, this, &MainWindow::warn);
    connect(&playback_, &Playback::fileTroubled, &files_, &FileActions::tellOfLoss);
    connect(&stage_, &Stage::shown, this, showStatus);
    connect(&stage_, &Stage::failed, this, complain);
    connect(timeline_, &TimelineBar::branchRequested, this, [this, complain] {
        try {
            playback_.requireFrameOf(document_.project());
            playback_.branch(document_.project());
        } catch (const Error& error) {
            complain(qt(error.what()));
        }
    });

    connect(&algorithm_loader_, &AlgorithmLoader::loaded, this, &MainWindow::takeAlgorithms);
    connect(&algorithm_loader_, &AlgorithmLoader::failed, this, complain);
    connect(views.survey, &SurveyPanel::failed, this, complain);
    connect(views.plan, &PlanPanel::failed, this, complain);
    connect(views.compare, &ComparePanel::failed, this, complain);
    connect(views.hardware, &HardwarePanel::failed, this, complain);
    connect(views.hardware, &HardwarePanel::recording, &files_, &FileActions::remember);
    connect(views.hardware, &HardwarePanel::recording, &files_, &FileActions::keepMission);
    connect(views.hardware, &HardwarePanel::noted, this,
            [this](const QString& text) { workspace_.notice->post(NoticeBar::Level::Note, text); });
    connect(views.hardware, &HardwarePanel::alarmed, this, [this, complain](const QString& text) {
        complain(text);
        Workspace::reveal(workspace_.hardware);
        QApplication::alert(this);
    });
    connect(views.hardware, &HardwarePanel::calmed, views.notice, &NoticeBar::withdraw);
    for (const PlotPanel* plots : {views.plots, &views.compare->plots()})
        connect(plots, &PlotPanel::exportRequested, this, &MainWindow::exportPlot);
    for (MapCanvas* canvas : {views.canvas, views.variance}) {
        connect(canvas, &MapCanvas::hovered, this, [this, canvas](Point place) {
            readout_->setText(describePlace(canvas->scene(), place));
        });
    }
}

void MainWindow::connectPages() {
    const Workspace& views = workspace_;
    connect(views.scenario, &ScenarioPanel::edited, this, &MainWindow::edit);
    connect(views.draw, &DrawPanel::edited, this, &MainWindow::edit);
    connect(views.survey, &SurveyPanel::edited, this, &MainWindow::edit);
    connect(views.plan, &PlanPanel::edited, this, &MainWindow::edit);
    connect(views.survey, &SurveyPanel::changed, this, &MainWindow::takeSurveyedField);
    connect(views.plan, &PlanPanel::runRequested, this, &MainWindow::runPlan);
    connect(&playback_, &Playback::stateChanged, this, &MainWindow::followPlayback);
    connect(&stage_, &Stage::shown, this, [this] {
        // In the order of the subjects.
        static const QStringList kPlayNames{"", "Run it", "Replay"};
        timeline_->setSubject(kPlayNames[static_cast<int>(stage_.subject())]);
        const SurveyPanel& survey = *workspace_.survey;
        const bool is_survey = stage_.subject() == Stage::Subject::Survey;
        timeline_->setSlice(is_survey ? survey.slice() : Slice(), survey.sliceRange());
    });
    connect(timeline_, &TimelineBar::sliceChosen, views.survey, &SurveyPanel::showSlice);
    connect(timeline_, &TimelineBar::subjectPlayRequested, this, [this] {
        stage_.subject() == Stage::Subject::Plan ? runPlan() : files_.replaySurveys();
    });
}

void MainWindow::connectLayout() {
    ViewLayout* layout = workspace_.layout;
    connect(layout, &ViewLayout::centreChanged, this, [this, layout] {
        timeline_->setHidden(layout->isCovered());
        status_->setHidden(layout->isCovered());
        showTitle();
    });
    connect(&playback_, &Playback::stateChanged, this, [this, layout] {
        if (layout->isCovered() && playback_.isPlaying()) layout->showMap();
    });
    // Each page but the first works on the map.
    connect(workspace_.pages, &QTabWidget::currentChanged, this, [this, layout] {
        if (!workspace_.showsPage(workspace_.scenario)) layout->showMap();
        // During a real mission, the notice may be an alarm.
        if (has_warnings_for_robots_ && !playback_.isLive())
            warnOfProject(workspace_.showsPage(workspace_.survey));
    });
    connect(workspace_.compare, &ComparePanel::finished, this, [this, layout] {
        if (!playback_.isLive()) layout->showInCentre(workspace_.compare);
    });
    connect(&files_, &FileActions::remembered, &recent_pictures_, &RecentPictures::follow);
    connect(&document_, &Document::changed, this, [this](Document::Change change) {
        if (change == Document::Change::Opened) recent_pictures_.follow({});
    });
}

void MainWindow::connectBaseMap() {
    const auto useTiles = [this] {
        stage_.baseMap().setTiles(base_map_menu_->tiles());
        workspace_.survey->setTiles(base_map_menu_->tiles());
    };
    useTiles();
    connect(base_map_menu_, &BaseMapMenu::tilesChosen, this, [this, useTiles] {
        useTiles();
        if (base_map_menu_->tiles() && document_.project().frame().crs().empty())
            workspace_.notice->post(
                NoticeBar::Level::Note,
                "This project is in plain metres, so no tiles can be placed under it");
    });
    connect(base_map_menu_, &BaseMapMenu::imageChosen, workspace_.draw, &DrawPanel::setBackground);
    connect(&stage_.baseMap(), &BaseMapKeeper::warned, this, [this](const QString& problem) {
        // It must not take the place of an alarm.
        if (workspace_.notice->isHidden()) workspace_.notice->post(NoticeBar::Level::Note, problem);
    });
}

void MainWindow::edit(const Scenario& scenario, const QString& what) {
    try {
        // During a real mission, the notice may be an alarm.
        if (!playback_.isLive()) workspace_.notice->hide();
        document_.edit(scenario, what);
    } catch (const Error& error) {
        showProject(false);
        workspace_.notice->post(NoticeBar::Level::Error, qt(error.what()));
    }
}

bool MainWindow::isStudying() const {
    return study_ && study_->isBusy();
}

void MainWindow::takeAlgorithms(const QStringList& names, bool is_again) {
    workspace_.scenario->listAlgorithms();
    workspace_.compare->listAlgorithms();
    if (study_) study_->listAlgorithms();
    Scenario scenario = document_.project().scenario;
    if (!is_again) chooseAlgorithm(scenario, names.front().toStdString());
    const std::vector<std::string> dropped =
        dropStaleSettings(scenario.algorithm, scenario.parameters);
    const bool is_changed =
        scenario.algorithm != document_.project().scenario.algorithm || !dropped.empty();
    if (is_changed && !playback_.isLive()) edit(scenario, "Load " + names.front());
    showProject(false);
    // During a real mission, the notice may be an alarm.
    if (playback_.isLive()) return;
    QString text = is_again ? "Reloaded " + names.join(", ") + " for the next run"
                            : "Loaded " + names.join(", ") + ". Saving the file loads it again";
    if (!dropped.empty())
        text += ". These settings no longer fit, and are back at their defaults: " +
                qt(joined(dropped));
    workspace_.notice->post(NoticeBar::Level::Note, text, "Run", [this] {
        if (playback_.isLive()) return;
        playback_.reset();
        playback_.play();
    });
}

void MainWindow::takeSurveyedField() {
    const MappedSurveys* mapped = workspace_.survey->current();
    if (!mapped || mapped->field.frames.empty()) return;
    document_.setSurveyedField(mapped->field);
    if (when_mapped_) std::exchange(when_mapped_, {})();
}

void MainWindow::followPlayback() {
    document_.setLocked(playback_.isLive());
    const bool is_running = playback_.hasMission() && !playback_.isOver();
    const bool has_ended = was_running_ && playback_.isOver();
    was_running_ = is_running;
    // A save on the way took along only as much as there was of it.
    if (has_ended && document_.listsMission(playback_.missionFile()))
        document_.history().resetClean();
}

void MainWindow::runPlan() {
    const std::shared_ptr<const PlanPanel::Result> made = workspace_.plan->result();
    if (!made) return;
    Scenario scenario = scenarioToRun(document_.project().scenario, made->request);
    // A run in a mere example is one more simulation, which is cleared away in time.
    const bool is_kept = !scenario.fieldwork.surveys.empty() || !document_.path().isEmpty();
    const QString file = is_kept ? newMissionFile("plan-") : newSimulationFile();
    if (is_kept) scenario.fieldwork.missions.push_back(file.toStdString());
    try {
        const bool is_of_surveys = scenario.field && scenario.field->from_surveys;
        if (playback_.isLive()) fail("a mission with real robots is running; end it first");
        if (is_of_surveys && !scenario.fieldwork.surveys.empty() && !workspace_.survey->current())
            fail("the simulation needs the surveys' map, which is not ready; see the Survey page");
        workspace_.notice->hide();
        document_.edit(scenario, "Run the plan");
    } catch (const Error& error) {
        return workspace_.notice->post(NoticeBar::Level::Error, qt(error.what()));
    }
    playback_.setProject(document_.project());
    playback_.simulateWith(
        [project = document_.project(), made](const Progress& progress, MissionWriter&) {
            return simulatePlan(project, made->request, made->plan,
                                {.map_updates = 240, .progress = progress});
        },
        file);
}

void MainWindow::showProject(bool is_new) {
    const Project& project = document_.project();
    workspace_.scenario->setProject(project);
    workspace_.draw->setProject(project);
    workspace_.survey->setProject(project, is_new);
    workspace_.plan->setProject(project, is_new);
    const std::filesystem::path image = chartChoicesOf(project.scenario).image;
    stage_.baseMap().setImage(image);
    base_map_menu_->setHasImage(!image.empty());
    showTitle();
}

void MainWindow::onDocumentChanged(Document::Change change) {
    const Project& project = document_.project();
    if (change == Document::Change::Opened) {
        when_mapped_ = {};
        workspace_.layout->showMap();
    }
    // The pages show the mission while they have nothing of their own, so it comes first.
    if (change == Document::Change::Opened && !playback_.isLive()) playback_.setProject(project);
    showProject(change == Document::Change::Opened);
    if (change != Document::Change::Fieldwork) workspace_.compare->setProject(project);
    if (change == Document::Change::Opened) workspace_.notice->hide();
    if (change == Document::Change::Fieldwork || change == Document::Change::SurveyedField)
        return playback_.setNextProject(project);
    if (playback_.isLive()) return;
    if (change == Document::Change::Fields) {
        playback_.setFields(project);
    } else if (change == Document::Change::Opened) {
        warnOfProject(!project.scenario.fieldwork.surveys.empty());
    } else if (!playback_.isRecording()) {
        playback_.setProject(project);
        warnOfProject(workspace_.showsPage(workspace_.survey));
    } else {
        workspace_.notice->post(NoticeBar::Level::Note,
                                "The recording stays on show. The new settings apply when you "
                                "branch from it, replay its samples or reset");
        playback_.setNextProject(project);
    }
    if (change == Document::Change::Opened) stage_.startAfresh(project);
}

void MainWindow::exportFigure() {
    FigureSources sources =
        figureSources(workspace_, playback_, stage_.subject() == Stage::Subject::Mission);
    sources.inputs = workspace_.saves->inputs();
    showFigureDialog(std::move(sources), this);
}

void MainWindow::exportPlot(const Plot& plot) {
    showFigureDialog(
        {.views = {{.title = "Plot", .plot = plot}}, .inputs = workspace_.saves->inputs()}, this);
}

StudyWindow& MainWindow::showStudy() {
    if (!study_) {
        study_ = std::make_unique<StudyWindow>();
        connect(study_.get(), &StudyWindow::exportRequested, this, &MainWindow::exportPlot);
        connect(study_.get(), &StudyWindow::replayRequested, this, [this](const QString& mission) {
            files_.open({mission});
            raise();
            activateWindow();
        });
    }
    study_->show();
    study_->raise();
    study_->activateWindow();
    return *study_;
}

void MainWindow::showTitle() {
    const std::string& name = document_.project().scenario.name;
    QString title = !document_.path().isEmpty() ? QFileInfo(document_.path()).fileName()
                    : name.empty()              ? "Untitled"
                                                : qt(name);
    // The example behind the welcome page is none that the user has chosen.
    const bool is_unnamed = workspace_.layout->isCovered() && document_.isUntouchedExample();
    setWindowTitle(is_unnamed ? "Transect[*]" : title.replace("[*]", "[*][*]") + "[*] – Transect");
    setWindowModified(document_.isModified());
}

void MainWindow::warn(const Warnings& warnings) {
    if (!warnings.empty())
        workspace_.notice->post(NoticeBar::Level::Warning, qt(joined(warnings, "\n")));
}

void MainWindow::warnOfProject(bool is_mapping) {
    const Project& project = document_.project();
    Findings findings = project.findings;
    const auto isOfRobots = [&](const Finding& finding) {
        return is_mapping && (finding.kind == "unreachable_water" || finding.kind == "narrow_bays");
    };
    has_warnings_for_robots_ = std::erase_if(findings, isOfRobots) > 0;
    warn(warningsOf(findings));
}

void MainWindow::closeEvent(QCloseEvent* event) {
    if (playback_.isLive() &&
        QMessageBox::question(this, "Real robots", "Hold the robots, and end the mission?") ==
            QMessageBox::Yes) {
        workspace_.hardware->endMission();
        playback_.reset();
    }
    event->setAccepted(workspace_.saves->finish() && files_.mayReplaceDocument() &&
                       workspace_.hardware->mayLeaveRobots());
    if (!event->isAccepted()) return;
    QSettings settings;
    settings.setValue("geometry", saveGeometry());
    settings.setValue("layout", workspace_.layout->save());
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    if (std::ranges::any_of(event->mimeData()->urls(), &QUrl::isLocalFile))
        event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
    QStringList paths;
    for (const QUrl& url : event->mimeData()->urls()) {
        if (url.isLocalFile()) paths << url.toLocalFile();
    }
    files_.open(paths);
}

}  // namespace transect
