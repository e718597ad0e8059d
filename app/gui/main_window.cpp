#include "app/gui/main_window.h"

#include <QCloseEvent>
#include <QFileInfo>
#include <QMenuBar>
#include <QMessageBox>
#include <QMimeData>
#include <QScreen>
#include <QSettings>
#include <QStatusBar>

#include "app/gui/status_text.h"
#include "core/base/text.h"
#include "core/workflow/examples.h"
#include "widgets/panels/job_bar.h"

namespace transect {

MainWindow::MainWindow() {
    setAcceptDrops(true);
    addToolBar(Qt::BottomToolBarArea, timeline_);
    makeMenus();
    makeStatusBar();
    connectViews();
    const QSettings settings;
    if (!restoreGeometry(settings.value("geometry").toByteArray()))
        resize(QSize(1500, 920).boundedTo(screen()->availableSize()));
    if (!restoreState(settings.value("layout").toByteArray())) workspace_.resetLayout();
    workspace_.canvas->setFocus();
}

MainWindow::~MainWindow() {
    // The widgets outlive the members that their signals reach.
    for (QObject* child : findChildren<QObject*>()) child->disconnect(this);
    delete timeline_;
}

void MainWindow::launch(const QStringList& files, const QString& example, const QString& algorithm,
                        bool play) {
    const auto begin = [this, algorithm, play] {
        if (!algorithm.isEmpty()) {
            Scenario scenario = document_.project().scenario;
            chooseAlgorithm(scenario, algorithm.toStdString());
            document_.open(loadProject(scenario, &document_.project()), document_.path());
        }
        if (play) playback_.play();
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

void MainWindow::makeMenus() {
    QMenu* file = menuBar()->addMenu("&File");
    files_.fillMenu(*file);
    file->addSeparator();
    file->addAction("&Quit", Qt::CTRL | Qt::Key_Q, this, &QWidget::close);

    QMenu* edit = menuBar()->addMenu("&Edit");
    QAction* undo = document_.history().createUndoAction(this, "&Undo");
    QAction* redo = document_.history().createRedoAction(this, "&Redo");
    undo->setIcon(icon("undo"));
    redo->setIcon(icon("redo"));
    undo->setShortcut(QKeySequence::Undo);
    redo->setShortcuts({Qt::CTRL | Qt::SHIFT | Qt::Key_Z, Qt::CTRL | Qt::Key_Y});
    edit->addActions({undo, redo});

    QMenu* view = menuBar()->addMenu("&View");
    view->addAction("Zoom &in", QKeySequence::ZoomIn, this,
                    [this] { workspace_.canvas->zoomBy(1.4); });
    view->addAction("Zoom &out", QKeySequence::ZoomOut, this,
                    [this] { workspace_.canvas->zoomBy(1 / 1.4); });
    view->addAction(icon("fit"), "&Fit the area", Qt::CTRL | Qt::Key_0, workspace_.canvas,
                    &MapCanvas::fit);
    view->addSeparator();
    for (int page = 0; page < workspace_.pages->count(); ++page) {
        view->addAction(workspace_.pages->tabText(page),
                        QKeySequence(QString("Ctrl+%1").arg(page + 1)), this, [this, page] {
                            workspace_.pages->setCurrentIndex(page);
                            Workspace::reveal(workspace_.pages);
                            workspace_.pages->setFocus();
                        });
    }
    view->addSeparator();
    for (const QDockWidget* dock : workspace_.docks) view->addAction(dock->toggleViewAction());
    view->addAction("&Reset the layout", this, [this] { workspace_.resetLayout(); });
    view->addSeparator();
    QAction* dark = view->addAction("&Dark theme", this, [](bool on) {
        applyTheme(on);
        QSettings().setValue("dark", on);
    });
    dark->setCheckable(true);
    dark->setChecked(isDarkTheme());

    menuBar()->addMenu("&Mission")->addActions(timeline_->commands());
    menuBar()->addMenu("&Help")->addAction("&About Transect", this, [this] {
        QMessageBox::about(
            this, "About Transect",
            "<b>Transect " TRANSECT_VERSION
            "</b><p>"
            "A workbench for mapping a field with robot teams and Gaussian processes."
            "<p>Free software under the GNU General Public License, version 3 or later.");
    });
}

void MainWindow::makeStatusBar() {
    for (QLabel* label : {readout_, status_}) {
        label->setTextFormat(Qt::PlainText);
        label->setContentsMargins(6, 0, 6, 0);
        label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    }
    readout_->setObjectName("readout");
    status_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    statusBar()->setSizeGripEnabled(false);
    statusBar()->addWidget(readout_, 1);
    statusBar()->addWidget(status_, 1);
    auto* progress = new JobBar(files_.job());
    statusBar()->addPermanentWidget(progress);
    progress->hide();
}

void MainWindow::connectViews() {
    const Workspace& views = workspace_;
    const auto complain = [this](const QString& message) {
        workspace_.notice->post(NoticeBar::Level::Error, message);
    };
    connect(&document_, &Document::changed, this, &MainWindow::onDocumentChanged);
    connect(&document_.history(), &QUndoStack::cleanChanged, this, &MainWindow::showTitle);
    connect(&files_, &FileActions::opened, this, &MainWindow::showTitle);
    connect(&playback_, &Playback::moved, this, &MainWindow::onMoved);
    connect(&playback_, &Playback::stateChanged, this,
            [this] { status_->setText(describeMission(playback_)); });
    connect(&playback_, &Playback::stateChanged, this, [this] {
        if (playback_.isPlaying() && workspace_.showsPage(workspace_.survey))
            workspace_.showPage(workspace_.scenario);
    });
    connect(&playback_, &Playback::failed, this, complain);
    connect(&playback_, &Playback::warned, this, &MainWindow::warn);
    connect(timeline_, &TimelineBar::branchRequested, this,
            [this] { playback_.branch(document_.project()); });

    connect(views.scenario, &ScenarioPanel::edited, this, &MainWindow::edit);
    connect(views.survey, &SurveyPanel::changed, this, &MainWindow::showScene);
    connect(views.survey, &SurveyPanel::failed, this, complain);
    connect(views.pages, &QTabWidget::currentChanged, this, &MainWindow::showScene);
    connect(views.layers, &LayersPanel::changed, views.canvas, &MapCanvas::setMapStyle);
    connect(views.plots, &PlotPanel::picked, this,
            [this](double share) { playback_.seek(share * playback_.spanS()); });
    for (MapCanvas* canvas : {views.canvas, views.variance}) {
        connect(canvas, &MapCanvas::hovered, this, [this, canvas](Point place) {
            readout_->setText(describePlace(canvas->scene(), place));
        });
    }
    connect(views.canvas, &MapCanvas::clicked, this, [this](Point place) {
        if (showed_survey_)
            workspace_.survey->toggleSampleNear(place,
                                                8 / workspace_.canvas->viewport().pixels_per_m);
    });
}

void MainWindow::edit(const Scenario& scenario, const QString& what) {
    try {
        if (playback_.isLive())
            fail("a mission with real robots is running; end it before changing the scenario");
        workspace_.notice->hide();
        document_.edit(scenario, what);
    } catch (const Error& error) {
        workspace_.scenario->setProject(document_.project());
        workspace_.notice->post(NoticeBar::Level::Error, qt(error.what()));
    }
}

void MainWindow::onDocumentChanged(Document::Change change) {
    const Project& project = document_.project();
    workspace_.scenario->setProject(project);
    showTitle();
    if (change == Document::Change::Opened) {
        workspace_.notice->hide();
        if (workspace_.showsPage(workspace_.survey)) workspace_.showPage(workspace_.scenario);
        MapStyle style = workspace_.layers->mapStyle();
        style.kind = FieldKind::Mean;
        if (!project.world->setup.sensor.on_the_move) style.show(Layer::Samples, true);
        workspace_.layers->setMapStyle(style);
    }
    if (change == Document::Change::Fields) {
        playback_.setFields(project);
    } else if (change == Document::Change::Opened || !playback_.isRecording()) {
        playback_.setProject(project);
        warn(project.warnings);
    } else {
        workspace_.notice->post(NoticeBar::Level::Note,
                                "The recording stays on show. The new settings apply when you "
                                "branch from it, replay its samples or reset");
        playback_.setNextProject(project);
    }
    if (change == Document::Change::Opened) workspace_.canvas->fit();
}

void MainWindow::onMoved() {
    const Snapshot& now = playback_.snapshot();
    const Project& project = playback_.project();
    if (std::exchange(scene_world_, project.world) != project.world || now.robots.empty()) {
        mission_scene_ = Scene::of(project, now);
    } else {
        mission_scene_.show(now);
    }
    workspace_.plots->setSource(
        [now, quantity = project.world->quantity, span_s = playback_.spanS()](
            const QString& key, std::size_t most_points) {
            return missionPlot(now, quantity, key, span_s, most_points);
        },
        plotChoices(now));
    showScene();
}

void MainWindow::showScene() {
    const bool shows_survey =
        workspace_.showsPage(workspace_.survey) && workspace_.survey->fitted();
    const Scene& scene = shows_survey ? workspace_.survey->scene() : mission_scene_;
    if (std::exchange(showed_survey_, shows_survey) != shows_survey) {
        MapStyle style = workspace_.layers->mapStyle();
        style.kind = FieldKind::Mean;
        style.show(Layer::Samples, shows_survey);
        workspace_.layers->setMapStyle(style);
    }
    workspace_.plots->setEnabled(!shows_survey);
    workspace_.canvas->setScene(scene);
    // The variance map shows nothing that moves between updates.
    if (workspace_.variance->scene().snapshot.map != scene.snapshot.map || !scene.snapshot.map)
        workspace_.variance->setScene(scene);
    workspace_.layers->offerFieldsOf(scene);
    status_->setText(shows_survey ? QString() : describeMission(playback_));
}

void MainWindow::showTitle() {
    const std::string& name = document_.project().scenario.name;
    QString title = !document_.path().isEmpty() ? QFileInfo(document_.path()).fileName()
                    : name.empty()              ? "Untitled"
                                                : qt(name);
    setWindowTitle(title.replace("[*]", "[*][*]") + "[*] – Transect");
    setWindowModified(document_.isModified());
}

void MainWindow::warn(const Warnings& warnings) {
    if (!warnings.empty())
        workspace_.notice->post(NoticeBar::Level::Warning, qt(joined(warnings, "\n")));
}

void MainWindow::closeEvent(QCloseEvent* event) {
    event->setAccepted(files_.mayReplaceDocument());
    if (!event->isAccepted()) return;
    QSettings settings;
    settings.setValue("geometry", saveGeometry());
    settings.setValue("layout", saveState());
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
