#pragma once

#include <QMenu>

#include "app/gui/document.h"
#include "app/gui/playback.h"
#include "app/gui/workspace.h"

namespace transect {

/// Opening and saving. A file that cannot be read leaves all that is open as it was.
class FileActions : public QObject {
    Q_OBJECT

public:
    FileActions(QWidget& window, Workspace& workspace, Document& document, Playback& playback);

    void fillMenu(QMenu& menu);

    /// Anything that Transect reads. Several logs open as one team.
    void open(const QStringList& paths);
    void openExample(const QString& name);
    void askToOpen();
    bool save();
    bool saveAs();
    void saveMission(const QString& path);
    void offerAbandonedWork();

    /// Asks about unsaved work. False if the user would rather keep it open.
    bool mayReplaceDocument();
    LatestJob& job() { return job_; }

signals:
    void opened();

private:
    void openOne(const InputFile& file);
    void importSurvey(const InputFile& file);
    void openMission(const InputFile& file);
    bool saveTo(const QString& path);
    void exportData(const std::string& what);
    void remember(const QString& path);
    /// Runs `work`, and shows any error in the notice bar.
    bool attempt(const std::function<void()>& work);

    QWidget& window_;
    Workspace& workspace_;
    Document& document_;
    Playback& playback_;
    LatestJob job_;
};

}  // namespace transect
