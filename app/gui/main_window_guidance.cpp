// How the main window helps someone who is new: its first page, and the manual.
#include <QFileDialog>

#include "app/gui/main_window.h"
#include "app/gui/manual_window.h"
#include "core/algorithms/registry.h"
#include "widgets/panels/form_dialog.h"
#include "widgets/study/study_window.h"

namespace transect {

void MainWindow::welcome() {
    auto* page = new WelcomePage;
    connect(page, &WelcomePage::chosen, this, &MainWindow::begin);
    connect(page, &WelcomePage::recentChosen, this,
            [this](const QString& path) { files_.open({path}); });
    workspace_.layout->cover(page);
    page->setFocus();
}

void MainWindow::begin(WelcomePage::Task task, bool with_example) {
    using enum WelcomePage::Task;
    if (task == Watch && !with_example) return findChild<QAction*>("examples")->trigger();
    if (task == Draw && !with_example) return askWhereToStart();
    if (task == Map && !with_example) return files_.askToOpen();
    if (task == Compare && !with_example) return askWhatToCompare();
    if (task == Plan && !with_example) {
        workspace_.showPage(workspace_.plan);
        return files_.askToOpen();
    }
    // In the order of the tasks.
    static const QStringList kExamples{"bloom", "blank", "lake", "silt", "farm", "lake"};
    if (with_example) files_.openExample(kExamples[static_cast<int>(task)]);
    workspace_.layout->showMap();
    if (task == Watch) playback_.play();
    if (task == Draw) workspace_.showPage(workspace_.draw);
    if (task == Plan) workspace_.showPage(workspace_.plan);
    if (task != Connect) return;
    workspace_.showPage(workspace_.scenario);
    Workspace::reveal(workspace_.hardware);
    if (with_example)
        workspace_.notice->post(NoticeBar::Level::Note,
                                "Press Practice boat in the Hardware panel to float a simulated "
                                "boat on this lake, and then Start");
}

void MainWindow::askWhatToCompare() {
    auto* dialog = new FormDialog("Compare two surveys",
                                  "Transect maps the later survey less the earlier one.", this);
    const QLineEdit* earlier =
        dialog->addPathField("Earlier survey", "a table, a log, or a folder of them", true);
    const QLineEdit* later =
        dialog->addPathField("Later survey", "a table, a log, or a folder of them", true);
    const QLineEdit* outline = dialog->addPathField("Outline", "if you have one", false);
    dialog->openFor([=, this] { files_.compare(earlier->text(), later->text(), outline->text()); });
}

QString MainWindow::pageOnShow() const {
    const Workspace& views = workspace_;
    const auto isInUse = [&](const QWidget* view) {
        return views.layout->centre() == view || view->isAncestorOf(focusWidget());
    };
    if (views.layout->isCovered()) return "ideas.md";
    if (playback_.isLive() || !views.hardware->visibleRegion().isEmpty()) return "robots.md";
    if (isInUse(views.compare)) return "comparing.md";
    if (isInUse(views.trace)) return "projects.md#cleaning-by-eye";
    if (isInUse(views.surface) || isInUse(views.plots)) return "window.md#the-views";
    if (views.showsPage(views.survey)) return "maps.md";
    if (views.showsPage(views.plan)) return "plans.md";
    if (views.showsPage(views.draw)) return "window.md#draw-your-own";
    if (playback_.isRecording()) return "replay.md";
    const std::string& algorithm = document_.project().scenario.algorithm;
    return sourceOf(algorithm).file.empty() ? "algorithms.md#" + qt(algorithm) : "own-algorithm.md";
}

ManualWindow& MainWindow::showManual() {
    if (!manual_) manual_ = new ManualWindow(this);
    manual_->open(study_ && study_->isActiveWindow() ? "studies.md" : pageOnShow());
    return *manual_;
}

}  // namespace transect
