#include "app/gui/file_actions.h"

#include <QFileDialog>
#include <QMessageBox>

#include "app/gui/recent_files.h"
#include "core/base/text.h"
#include "core/io/any_file.h"
#include "core/io/output_file.h"
#include "core/io/project/scenario_file.h"
#include "core/workflow/examples.h"
#include "core/workflow/mission_export.h"
#include "widgets/study/study_window.h"

namespace transect {
namespace {

QString openFilters() {
    using enum FileKind;
    return QStringList{"All files (*)", fileFilter("Projects and missions", {Scenario, Mission}),
                       fileFilter("Surveys and logs", {Table, Points, Log}),
                       fileFilter("Rasters", {Raster}), fileFilter("Outlines", {Outline})}
        .join(";;");
}

bool holdsSamples(FileKind kind) {
    return kind != FileKind::Scenario && kind != FileKind::Raster && kind != FileKind::Outline;
}

/// A file from a folder that is of no known kind counts as a survey, whose import then names it.
FileKind kindOfListed(const ListedFile& listed) {
    try {
        return kindOf(listed.file);
    } catch (const Error&) {
        if (!listed.is_from_folder) throw;
        return FileKind::Table;
    }
}

}  // namespace

FileActions::FileActions(QWidget& window, Workspace& workspace, Document& document,
                         Playback& playback)
    : window_(window), workspace_(workspace), document_(document), playback_(playback) {
    connect(&job_, &LatestJob::failed, this, [this](const QString& message) {
        workspace_.notice->post(NoticeBar::Level::Error, message);
    });
    workspace.saves->setInputs([this] { return openFiles(); });
    connect(workspace.saves, &Saves::saved, this, &FileActions::tellOfSave);
    connect(workspace.saves, &Saves::failed, this, &FileActions::tellOfLoss);
    connect(&surveys_, &SurveyActions::imported, this,
            [this](const InputFile& file) { remember(qt(file.path().string())); });
    connect(&document, &Document::changed, this, &FileActions::dropOutdatedReplay,
            Qt::QueuedConnection);
    connect(workspace.scenario, &ScenarioPanel::missionChosen, this,
            [this](const QString& path) { open({path}); });
    connect(workspace.survey, &SurveyPanel::openRequested, this, &FileActions::askToOpen);
    connect(workspace.survey, &SurveyPanel::replayRequested, this, &FileActions::replaySurveys);
}

void FileActions::fillMenu(QMenu& menu) {
    menu.addAction(icon("open"), "&Open…", QKeySequence::Open, this, &FileActions::askToOpen)
        ->setObjectName("open");
    menu.addAction("Open a fol&der…", this, [this] {
        const QString folder = QFileDialog::getExistingDirectory(&window_, "Open a folder of logs");
        if (!folder.isEmpty()) open({folder});
    });
    menu.addAction("&Import as a survey…", this,
                   [this] {
                       using enum FileKind;
                       importAsSurvey(QFileDialog::getOpenFileNames(
                           &window_, "Import as a survey", {},
                           fileFilter("Samples, contours and grids", {Table, Points, Log, Raster}) +
                               ";;All files (*)"));
                   })
        ->setObjectName("import");
    QMenu* recent = menu.addMenu("Open &recent");
    connect(recent, &QMenu::aboutToShow, this, [this, recent] {
        recent->clear();
        for (const QString& path : recentFiles())
            recent->addAction(QString(path).replace("&", "&&"), this,
                              [this, path] { open({path}); });
        if (recent->isEmpty()) recent->addAction("Nothing yet")->setEnabled(false);
    });
    menu.addSeparator();
    menu.addAction(icon("save"), "&Save project", QKeySequence::Save, this, &FileActions::save)
        ->setObjectName("save");
    menu.addAction("Save project &as…", Qt::CTRL | Qt::SHIFT | Qt::Key_S, this,
                   &FileActions::saveAs);
    QAction* mission = menu.addAction("Save &mission as…", this, [this] {
        saveMission(
            askSavePath(&window_, "Save the mission", "mission.transect", "Mission (*.transect)"));
    });
    QMenu* data = menu.addMenu("Export mission &data");
    const std::map<std::string, QString> maps{{"map", "Best map…"},
                                              {"map-variance", "Best map's variance…"},
                                              {"mean", "Algorithm's own map…"},
                                              {"variance", "Algorithm's own variance…"}};
    for (const std::string& what : exportKinds()) {
        const QString title =
            maps.contains(what) ? maps.at(what) : asSentence(qt(what + " ")).chopped(2) + "…";
        data->addAction(title, this, [this, what] { exportData(what); });
    }
    connect(&menu, &QMenu::aboutToShow, this, [this, mission, data] {
        mission->setEnabled(playback_.hasMission());
        data->setEnabled(playback_.hasMission());
    });
}

bool FileActions::attempt(const std::function<void()>& work) {
    try {
        work();
        return true;
    } catch (const std::exception& error) {
        workspace_.notice->post(NoticeBar::Level::Error, qt(error.what()));
        return false;
    }
}

void FileActions::askToOpen() {
    open(askForFiles("Open"));
}

QStringList FileActions::askForFiles(const QString& title) {
    return QFileDialog::getOpenFileNames(&window_, title, QFileInfo(recentFiles().value(0)).path(),
                                         openFilters());
}

std::vector<ListedFile> FileActions::filesToRead(const QStringList& paths, Findings& passed_over) {
    std::vector<std::string> names;
    for (const QString& path : paths) names.push_back(path.toStdString());
    std::vector<ListedFile> files = listFiles(names, passed_over);
    for (const ListedFile& listed : files) {
        if (kindOfListed(listed) != FileKind::Scenario) read_.push_back(listed.file.path());
    }
    return files;
}

void FileActions::importAsSurvey(const QStringList& paths) {
    if (paths.isEmpty()) return;
    attempt([&] {
        Findings passed_over;
        const std::vector<ListedFile> files = filesToRead(paths, passed_over);
        surveys_.import(files, std::nullopt, passed_over);
    });
}

void FileActions::open(const QStringList& paths) {
    attempt([&] {
        if (paths.size() == 1 && StudyWindow::canOpen(paths.front()))
            return emit studyChosen(paths.front());
        Findings passed_over;
        const std::vector<ListedFile> files = filesToRead(paths, passed_over);
        if (files.empty()) return;
        const bool is_imported =
            files.size() > 1 || (!passed_over.empty() && holdsSamples(kindOfListed(files.front())));
        if (is_imported) return openSeveral(files, passed_over);
        openOne(files.front().file);
    });
}

void FileActions::compare(const QString& earlier, const QString& later, const QString& outline) {
    if (earlier.isEmpty() || later.isEmpty()) fail("choose both an earlier and a later survey");
    if (QFileInfo(earlier) == QFileInfo(later)) fail("the two surveys must be different files");
    // What it passes over is named with all the rest.
    Findings of_earlier;
    FileList earlier_files;
    for (const ListedFile& listed : filesToRead({earlier}, of_earlier))
        earlier_files.push_back(listed.file.path());
    QStringList paths{earlier, later};
    if (!outline.isEmpty()) paths << outline;
    Findings passed_over;
    const std::vector<ListedFile> files = filesToRead(paths, passed_over);
    openSeveral(files, passed_over, earlier_files);
}

void FileActions::openSeveral(const std::vector<ListedFile>& files, Findings passed_over,
                              const FileList& earlier) {
    std::vector<ListedFile> surveys;
    std::vector<ListedFile> others;
    for (const ListedFile& listed : files) {
        const FileKind kind = kindOfListed(listed);
        // A true field opens by itself, so a grid that comes with other files is a survey.
        (holdsSamples(kind) || kind == FileKind::Raster ? surveys : others).push_back(listed);
    }
    // Of several outlines in a folder, none is known to be the right one.
    if (others.size() > 1 && !surveys.empty()) {
        std::vector<std::string> names;
        for (const ListedFile& other : others) {
            if (other.is_from_folder) names.push_back(other.file.name());
        }
        if (std::erase_if(others, std::mem_fn(&ListedFile::is_from_folder)) > 0)
            passed_over.push_back(
                passedOver(names, "it is unclear which is the outline", Gravity::Warning));
    }
    if (others.empty()) return surveys_.import(surveys, std::nullopt, passed_over, earlier);
    const InputFile& other = others.front().file;
    if (surveys.empty() || others.size() > 1 || kindOf(other) != FileKind::Outline)
        fail(
            "{}: open this by itself. Several files at once must be surveys, with at most one "
            "outline",
            other.name());
    surveys_.import(surveys, other, passed_over, earlier);
}

void FileActions::openOne(const InputFile& file) {
    const FileKind kind = kindOf(file);
    const QString path = qt(file.path().string());
    if (kind == FileKind::Mission) return openMission(file);
    const bool has_surveys = !document_.project().scenario.fieldwork.surveys.empty();
    if (kind == FileKind::Outline && has_surveys && workspace_.showsPage(workspace_.survey))
        return surveys_.setOutline(file);
    if (holdsSamples(kind)) return surveys_.import({{file}}, std::nullopt);
    job_.start([file](const Progress&) { return openProject(file, SurveyedField::Later); },
               [this, kind, path](Project project) {
                   if (!mayReplaceDocument()) return;
                   document_.open(std::move(project),
                                  kind == FileKind::Scenario ? path : QString());
                   remember(path);
               });
}

void FileActions::openExample(const QString& name) {
    attempt([&] {
        Project project =
            loadProject(exampleScenario(name.toStdString()), nullptr, SurveyedField::Later);
        if (!mayReplaceDocument()) return;
        document_.open(std::move(project));
        emit opened();
    });
}

bool FileActions::startAt(Point lon_lat, double side_m) {
    Project project = loadProject(blankScenarioAt(lon_lat, side_m));
    if (!mayReplaceDocument()) return false;
    document_.open(std::move(project));
    emit opened();
    return true;
}

void FileActions::remember(const QString& path) {
    addToRecent(path);
    emit remembered(path);
    emit opened();
}

bool FileActions::mayReplaceDocument() {
    if (playback_.isLive()) {
        workspace_.notice->post(NoticeBar::Level::Warning,
                                "A mission with real robots is running. End it first");
        return false;
    }
    if (!document_.isModified()) return true;
    const auto answer = QMessageBox::warning(
        &window_, "Unsaved changes", "The project has changes that are not saved.",
        QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel);
    return answer == QMessageBox::Discard || (answer == QMessageBox::Save && save());
}

bool FileActions::save() {
    return document_.path().isEmpty() ? saveAs() : saveTo(document_.path());
}

bool FileActions::saveAs() {
    return saveTo(askSavePath(&window_, "Save the project",
                              document_.path().isEmpty() ? "project.json" : document_.path(),
                              "Project (*.json)"));
}

bool FileActions::saveTo(const QString& path) {
    if (path.isEmpty()) return false;
    try {
        const Warnings copies = clearToWrite(path.toStdString(), openFiles());
        const MappedSurveys* mapped = workspace_.survey->current();
        document_.save(path, mapped ? &mapped->fitted : nullptr);
        if (!copies.empty()) tellOfSave({path}, copies);
    } catch (const std::exception& error) {
        tellOfLoss("Not saved: " + qt(error.what()));
        return false;
    }
    remember(path);
    return true;
}

FileList FileActions::openFiles() const {
    FileList files = inputsOf(document_.project().scenario);
    files.insert(files.end(), read_.begin(), read_.end());
    files.emplace_back(playback_.missionFile().toStdString());
    return files;
}

void FileActions::tellOfSave(const QStringList& paths, const Warnings& warnings) {
    QStringList names;
    for (const QString& path : paths) {
        names << QFileInfo(path).fileName();
        if (path.endsWith(".transect")) addToRecent(path);
    }
    const QString wrote = "Wrote " + names.join(", ") + ".";
    if (warnings.empty()) return workspace_.notice->post(NoticeBar::Level::Note, wrote);
    workspace_.notice->post(NoticeBar::Level::Warning, wrote + "\n" + qt(joined(warnings, "\n")));
}

void FileActions::tellOfLoss(const QString& message) {
    const QString earlier = workspace_.losses->text();
    workspace_.losses->post(NoticeBar::Level::Error,
                            earlier.isEmpty() ? message : earlier + "\n" + message);
}

void FileActions::saveMission(const QString& path) {
    if (path.isEmpty()) return;
    const std::filesystem::path file = path.toStdString();
    workspace_.saves->add({file},
                          [from = playback_.missionFile().toStdString(), file](const Progress&) {
                              checkOutput(file, {".transect"});
                              copyMission(from, file);
                              return Warnings();
                          });
}

void FileActions::exportData(const std::string& what) {
    const QString path = askSavePath(
        &window_, "Export", qt(what + ".csv"),
        exportExtensions(what).size() > 1 ? "Table (*.csv);;GeoTIFF (*.tif)" : "Table (*.csv)");
    if (path.isEmpty()) return;
    const std::filesystem::path file = path.toStdString();
    workspace_.saves->add({file}, [project = playback_.project(), snapshot = playback_.snapshot(),
                                   what, file](const Progress& progress) {
        exportMission(project, snapshot, what, file, progress);
        return Warnings();
    });
}

void FileActions::offerAbandonedWork() {
    const QString path = Document::abandonedWork().value(0);
    if (path.isEmpty()) return;
    const QString when = QLocale().toString(QFileInfo(path).lastModified(), QLocale::ShortFormat);
    workspace_.notice->post(
        NoticeBar::Level::Note,
        "Transect ended with unsaved changes to a project, last edited " + when,
        "Restore or discard…", [this, path] {
            const auto answer = QMessageBox::question(
                &window_, "Unsaved work", "Open the unsaved project?",
                QMessageBox::Open | QMessageBox::Discard | QMessageBox::Cancel);
            if (answer == QMessageBox::Cancel ||
                (answer == QMessageBox::Open && !mayReplaceDocument()))
                return;
            if (answer == QMessageBox::Discard || attempt([&] {
                    document_.open(openProject(InputFile(path.toStdString()), SurveyedField::Later),
                                   {}, true);
                }))
                QFile::remove(path);
        });
}

}  // namespace transect
