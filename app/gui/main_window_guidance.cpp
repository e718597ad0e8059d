// How the main window helps someone who is new: its first page, and the manual.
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
    when_opened_ = {};
    with_example ? beginWithExample(task) : beginWithOwn(task);
}

void MainWindow::beginWithExample(WelcomePage::Task task) {
    using enum WelcomePage::Task;
    // In the order of the tasks.
    static const QStringList kExamples{"bloom", "blank", "lake", "silt", "farm", "lake"};
    when_opened_ = [this, task] {
        if (task == Watch) playback_.play();
        if (task == Draw) workspace_.showPage(workspace_.draw);
        if (task == Plan) workspace_.showPage(workspace_.plan);
        if (task == Connect) rehearse();
    };
    files_.openExample(kExamples[static_cast<int>(task)]);
    when_opened_ = {};
}

void MainWindow::beginWithOwn(WelcomePage::Task task) {
    switch (task) {
        using enum WelcomePage::Task;
        case Watch: return findChild<QAction*>("examples")->trigger();
        case Draw: return askWhereToStart();
        case Map:
            return files_.open(
                files_.askForFiles("Choose your survey, and its outline if you have one"));
        case Compare: return askWhatToCompare();
        case Plan: return askForWater([this] { workspace_.showPage(workspace_.plan); });
        case Connect:
            return askForWater([this] {
                showHardware(
                    "Pick your boat's port in the Hardware panel, or type its link. Connecting "
                    "moves nothing");
            });
    }
}

void MainWindow::askForWater(std::function<void()> go_on) {
    const QStringList paths = files_.askForFiles("Choose the outline of your area, or its project");
    if (paths.isEmpty())
        return workspace_.notice->post(
            NoticeBar::Level::Note,
            "That needs the outline of your area. If you have none, you can draw it over a map",
            "Draw it…", [this] { askWhereToStart(); });
    when_opened_ = std::move(go_on);
    files_.open(paths);
}

void MainWindow::showHardware(const QString& advice) {
    workspace_.showPage(workspace_.scenario);
    Workspace::reveal(workspace_.hardware);
    // It must not take the place of a warning about the area.
    if (workspace_.notice->isHidden()) workspace_.notice->post(NoticeBar::Level::Note, advice);
}

void MainWindow::rehearse() {
    showHardware("The lake is being mapped, so that a practice boat has depths to sound");
    when_mapped_ = [this] {
        workspace_.notice->post(NoticeBar::Level::Note,
                                "A practice boat behaves as an ArduPilot boat does. Float one, and "
                                "then press Start all",
                                "Float a practice boat",
                                [this] { workspace_.hardware->addPracticeBoat("mavlink"); });
    };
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
    if (isInUse(views.trace)) return "cleaning.md#cleaning-by-eye";
    if (isInUse(views.surface) || isInUse(views.plots)) return "window.md#the-views";
    if (views.showsPage(views.survey)) return "maps.md";
    if (views.showsPage(views.plan)) return "plans.md";
    if (views.showsPage(views.draw)) return "window.md#draw-your-own";
    if (playback_.isRecording()) return "projects.md#replay";
    const std::string& algorithm = document_.project().scenario.algorithm;
    return sourceOf(algorithm).file.empty() ? "algorithms.md#" + qt(algorithm) : "own-algorithm.md";
}

ManualWindow& MainWindow::showManual() {
    if (!manual_) manual_ = new ManualWindow(this);
    manual_->open(study_ && study_->isActiveWindow() ? "studies.md" : pageOnShow());
    return *manual_;
}

}  // namespace transect
