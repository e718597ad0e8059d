#pragma once

#include <QMenu>

#include "app/gui/document.h"
#include "app/gui/playback.h"
#include "app/gui/survey_actions.h"
#include "core/workflow/log_replay.h"

namespace transect {

/// Opening and saving. A file that cannot be read leaves all that is open as it was.
class FileActions : public QObject {
    Q_OBJECT

public:
    FileActions(QWidget& window, Workspace& workspace, Document& document, Playback& playback);

    void fillMenu(QMenu& menu);

    /// Anything that Transect reads. Several files, or a folder, open as one survey.
    void open(const QStringList& paths);
    /// The same, but takes a raster's cells or an outline's vertices as samples.
    void importAsSurvey(const QStringList& paths);
    /// Opens two surveys, each a file or a folder, as a project that maps their change. `outline`
    /// may be empty. Throws if a file cannot be opened.
    void compare(const QString& earlier, const QString& later, const QString& outline);
    void openExample(const QString& name);
    /// An empty square at a place. False if the user would rather keep the open project.
    bool startAt(Point lon_lat, double side_m);
    void askToOpen();
    /// Several may be chosen. Empty if the user cancels.
    QStringList askForFiles(const QString& title);
    bool save();
    bool saveAs();
    void saveMission(const QString& path);
    void offerAbandonedWork();
    /// Puts a file among the recent ones.
    void remember(const QString& path);
    /// Plays the samples on show again: through `model`, or else the scenario's algorithm.
    void replaySamples(const std::optional<ModelSpec>& model);
    /// Plays the project's surveys, as their recipes leave them.
    void replaySurveys();
    /// Takes the mission on show as a survey, whose channels can be mapped and cleaned.
    void mapMission();
    /// Lists a mission of real robots in a project that has surveys or a plan.
    void keepMission(const QString& path);

    /// Shows that something was not saved, until the user dismisses it.
    void tellOfLoss(const QString& message);
    /// Asks about unsaved work. False if the user would rather keep it open.
    bool mayReplaceDocument();
    LatestJob& job() { return job_; }

signals:
    void opened();
    void remembered(const QString& path);
    void studyChosen(const QString& path);

private:
    /// Also notes them among the files that no save may replace.
    std::vector<ListedFile> filesToRead(const QStringList& paths, Findings& passed_over);
    void openOne(const InputFile& file);
    void openSeveral(const std::vector<ListedFile>& files, Findings passed_over,
                     const FileList& earlier = {});
    void openMission(const InputFile& file);
    using Recorder = std::function<Recording(Findings&, const Progress&)>;
    /// `show` gets the finished recording and its file, and returns whether it showed them.
    using Shower = std::function<bool(const std::shared_ptr<const Replay>&, const QString&)>;
    void replay(Recorder record, const std::optional<ModelSpec>& model, const Shower& show);
    bool showInProject(const std::shared_ptr<const Replay>& replay, const QString& path);
    bool showAsProject(const std::shared_ptr<const Replay>& replay, const QString& path);
    void dropOutdatedReplay();
    bool saveTo(const QString& path);
    void exportData(const std::string& what);

    /// All that has been read, which no save may replace.
    FileList openFiles() const;
    void tellOfSave(const QStringList& paths, const Warnings& warnings);

    /// Runs `work`, and shows any error in the notice bar.
    bool attempt(const std::function<void()>& work);

    QWidget& window_;
    Workspace& workspace_;
    Document& document_;
    Playback& playback_;
    /// The surveys, outlines, rasters and missions that have been opened.
    FileList read_;
    SurveyActions surveys_{window_, workspace_, document_, [this] { return mayReplaceDocument(); }};
    /// The last replay of the surveys, and what it was made from.
    QString survey_replay_;
    Scenario replayed_;
    LatestJob job_;
};

}  // namespace transect
