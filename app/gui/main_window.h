#pragma once

#include "app/gui/algorithm_loader.h"
#include "app/gui/base_map_menu.h"
#include "app/gui/file_actions.h"
#include "app/gui/recent_files.h"
#include "app/gui/stage.h"
#include "app/gui/timeline_bar.h"
#include "app/gui/welcome_page.h"

namespace transect {

class ManualWindow;
class StudyWindow;

/// Ties the document, the time cursor and the views together.
class MainWindow : public QMainWindow {
    Q_OBJECT

public:
    MainWindow();
    ~MainWindow() override;

    /// Takes the program's arguments. Without a file or an example, the first example opens.
    void launch(const QStringList& files, const QString& example, const QString& algorithm,
                bool play);

    /// Covers the window with the things that people come for.
    void welcome();
    /// Shows the manual, at the page for what is on show.
    ManualWindow& showManual();

    Document& document() { return document_; }
    Playback& playback() { return playback_; }
    Workspace& workspace() { return workspace_; }
    FileActions& files() { return files_; }
    AlgorithmLoader& algorithmLoader() { return algorithm_loader_; }

    /// Shows the window for studies, which is made on first asking.
    StudyWindow& showStudy();

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void makeMenus();
    void connectBaseMap();
    void connectLayout();
    void begin(WelcomePage::Task task, bool with_example);
    void beginWithExample(WelcomePage::Task task);
    void beginWithOwn(WelcomePage::Task task);
    /// Opens an outline or a project of the user's, and then goes on.
    void askForWater(std::function<void()> go_on);
    void showHardware(const QString& advice);
    void rehearse();
    QString pageOnShow() const;
    void askWhereToStart();
    void makeStatusBar();
    void connectViews();
    void edit(const Scenario& scenario, const QString& what);
    void connectPages();
    void takeAlgorithms(const QStringList& names, bool is_again);
    bool isStudying() const;
    void runPlan();
    void takeSurveyedField();
    void followPlayback();
    void showProject(bool is_new);
    void onDocumentChanged(Document::Change change);
    void makeToolBar();
    void exportFigure();
    void exportPlot(const Plot& plot);
    void showTitle();
    void warn(const Warnings& warnings);
    /// What only concerns robots waits while the user is mapping a survey.
    void warnOfProject(bool is_mapping);
    void askWhatToCompare();

    Document document_;
    Playback playback_;
    Workspace workspace_{*this, document_, playback_};
    Stage stage_{workspace_, playback_};
    FileActions files_{*this, workspace_, document_, playback_};
    RecentPictures recent_pictures_{*workspace_.canvas};
    ManualWindow* manual_ = nullptr;
    TimelineBar* timeline_ = new TimelineBar(playback_);
    BaseMapMenu* base_map_menu_ = new BaseMapMenu(this);
    QLabel* readout_ = new QLabel;
    QLabel* status_ = new QLabel;
    bool was_running_ = false;
    /// What waits for the project that is being opened, and for the map of its surveys.
    std::function<void()> when_opened_;
    std::function<void()> when_mapped_;
    bool has_warnings_for_robots_ = false;
    /// Without a parent, or it would stay on top of the run that it replays.
    std::unique_ptr<StudyWindow> study_;
    /// All the runs of a study must have the same code.
    AlgorithmLoader algorithm_loader_{[this] { return !isStudying(); }};
};

}  // namespace transect
