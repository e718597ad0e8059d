// The main window's menus, tool bar and status bar.
#include <QApplication>
#include <QClipboard>
#include <QMenuBar>
#include <QMessageBox>
#include <QSettings>
#include <QStatusBar>

#include "app/gui/main_window.h"
#include "app/gui/robot_menu.h"
#include "core/base/version.h"
#include "core/io/table/number_cell.h"
#include "widgets/panels/activity_bar.h"
#include "widgets/panels/example_gallery.h"
#include "widgets/panels/form_dialog.h"
#include "widgets/panels/model_form.h"
#include "widgets/study/study_window.h"

namespace transect {

void MainWindow::makeMenus() {
    QMenu* file = menuBar()->addMenu("&File");
    file->addAction("&New", QKeySequence::New, this, [this] {
        files_.openExample("blank");
        workspace_.showPage(workspace_.draw);
    });
    file->addAction("New at a &place…", Qt::CTRL | Qt::SHIFT | Qt::Key_N, this,
                    &MainWindow::askWhereToStart)
        ->setObjectName("new at");
    file->addAction(icon("examples"), "&Examples…", Qt::CTRL | Qt::SHIFT | Qt::Key_O, this,
                    [this] {
                        auto* gallery = new ExampleGallery(this);
                        gallery->setAttribute(Qt::WA_DeleteOnClose);
                        connect(gallery, &ExampleGallery::chosen, &files_,
                                &FileActions::openExample);
                        gallery->open();
                    })
        ->setObjectName("examples");
    files_.fillMenu(*file);
    file->addAction(icon("figure"), "Export &figure…", Qt::CTRL | Qt::Key_E, this,
                    &MainWindow::exportFigure)
        ->setObjectName("figure");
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
    edit->addSeparator();
    edit->addActions(workspace_.trace->actions());
    edit->addSeparator();
    edit->addAction("&Copy the map", Qt::CTRL | Qt::SHIFT | Qt::Key_C, this,
                    [this] { QGuiApplication::clipboard()->setPixmap(workspace_.canvas->grab()); });

    QMenu* view = menuBar()->addMenu("&View");
    view->addAction("Zoom &in", QKeySequence::ZoomIn, this,
                    [this] { workspace_.canvas->zoomBy(1.4); });
    view->addAction("Zoom &out", QKeySequence::ZoomOut, this,
                    [this] { workspace_.canvas->zoomBy(1 / 1.4); });
    view->addAction(icon("fit"), "&Fit the area", Qt::CTRL | Qt::Key_0, workspace_.canvas,
                    &MapCanvas::fit);
    view->addAction(stage_.measureAction());
    view->addMenu(base_map_menu_);
    QAction* variance = view->addAction("Uncertainty as &variance", this, [this](bool on) {
        setPrefersVariance(on);
        stage_.showUncertaintyAsPreferred();
    });
    variance->setCheckable(true);
    variance->setChecked(prefersVariance());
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
    QMenu* centre = view->addMenu("In the &centre");
    auto* tabs = findChild<QTabBar*>("views");
    for (int tab = 0; tab < tabs->count(); ++tab) {
        centre->addAction(tabs->tabText(tab), QKeySequence(QString("Alt+%1").arg(tab + 1)), this,
                          [tabs, tab] {
                              tabs->setCurrentIndex(tab);
                              tabs->setFocus();
                          });
    }
    for (const QDockWidget* dock : workspace_.layout->docks())
        view->addAction(dock->toggleViewAction());
    QMenu* floating = view->addMenu("F&loat or dock");
    for (QDockWidget* dock : workspace_.layout->docks().mid(1)) {
        floating->addAction(dock->windowTitle(), dock, [dock] {
            dock->setFloating(!dock->isFloating());
            dock->show();
        });
    }
    view->addAction("&Reset the layout", this, [this] { workspace_.layout->reset(); });
    view->addSeparator();
    QAction* dark = view->addAction("&Dark theme", this, [](bool on) {
        applyTheme(on);
        QSettings().setValue("dark", on);
    });
    dark->setCheckable(true);
    dark->setChecked(isDarkTheme());

    QMenu* mission = menuBar()->addMenu("&Mission");
    mission->addActions(timeline_->commands());
    QAction* hold = mission->addAction("&Hold all real robots", Qt::Key_F12, workspace_.hardware,
                                       &HardwarePanel::holdAll);
    hold->setShortcutContext(Qt::ApplicationShortcut);
    mission->addAction("Stop all m&otors", Qt::SHIFT | Qt::Key_F12, workspace_.hardware,
                       &HardwarePanel::stopAllMotors);
    QMenu* robots = mission->addMenu("Ro&bots");
    connect(mission, &QMenu::aboutToShow, this, [this, robots] {
        robots->clear();
        for (int robot = 0; robot < std::ssize(playback_.snapshot().robots); ++robot)
            addRobotActions(*robots, robot, playback_, *workspace_.layers);
        robots->setEnabled(!robots->isEmpty());
    });
    mission->addAction("&Map it as a survey…", &files_, &FileActions::mapMission);
    QMenu* again = mission->addMenu("Replay the samples &through");
    again->addAction("The scenario's &algorithm", this, [this] { files_.replaySamples({}); });
    again->addAction("A survey &model…", this, [this] {
        if (const std::optional<ModelSpec> model = askForModel(this)) files_.replaySamples(model);
    });
    mission->addSeparator();
    mission->addAction("&Load algorithm…", Qt::CTRL | Qt::SHIFT | Qt::Key_L, this,
                       [this] { algorithm_loader_.askToLoad(this); });
    mission->addAction("Stud&y…", Qt::CTRL | Qt::Key_T, this, [this] { showStudy(); });
    connect(mission, &QMenu::aboutToShow, this,
            [this, again] { again->setEnabled(playback_.hasMission()); });
    QMenu* help = menuBar()->addMenu("&Help");
    help->addAction("&Manual", QKeySequence::HelpContents, this, [this] { showManual(); })
        ->setShortcutContext(Qt::ApplicationShortcut);
    help->addAction("&Welcome page", this, [this] {
        // Nothing may cover the robots.
        if (!playback_.isLive()) welcome();
    });
    help->addAction("&About Transect", this, [this] {
        QMessageBox::about(
            this, "About Transect",
            "<b>Transect " + qt(version()) +
                "</b><p>"
                "A workbench for mapping a field with robot teams and Gaussian processes."
                "<p>Free software under the GNU General Public License, version 3 or later.");
    });
}

void MainWindow::askWhereToStart() {
    auto* dialog = new FormDialog(
        "New at a place", "An empty square, in which you can draw a lake over the base map.", this);
    const QLineEdit* latitude = dialog->addField("Latitude", "45.80, or 45° 48′ N");
    const QLineEdit* longitude = dialog->addField("Longitude", "1.88, or 1° 53′ E");
    QLineEdit* width = dialog->addField("Width (m)", {});
    width->setText("1000");
    auto* tiles = new QCheckBox("Download tiles from OpenStreetMap");
    tiles->setHidden(base_map_menu_->tiles().has_value());
    dialog->addRow(tiles);
    dialog->openFor([=, this] {
        const auto numberIn = [](const QLineEdit* field) {
            const double number = parseCoordinate(field->text().toStdString()).value;
            if (std::isnan(number)) fail("{} must be a number", field->objectName().toStdString());
            return number;
        };
        if (!files_.startAt({numberIn(longitude), numberIn(latitude)}, numberIn(width))) return;
        if (tiles->isChecked()) base_map_menu_->setTiles(TileSource::openStreetMap());
        workspace_.showPage(workspace_.draw);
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
    auto* activity = new ActivityBar;
    activity->follow(*workspace_.saves, "Saving");
    activity->follow(files_.job(), "Opening");
    activity->followBarsIn(*this);
    activity->follow(workspace_.survey->answers().keeper().answering(), "Finding the answers");
    activity->follow(algorithm_loader_.job(), "Loading the algorithm");
    stage_.reportTo(*activity);
    statusBar()->addPermanentWidget(activity);
    activity->hide();
}

void MainWindow::makeToolBar() {
    auto* bar = new QToolBar(this);
    bar->setIconSize({18, 18});
    bar->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    for (const char* name : {"examples", "open", "figure"})
        bar->addAction(findChild<QAction*>(name));
    menuBar()->setCornerWidget(bar);
}

}  // namespace transect
