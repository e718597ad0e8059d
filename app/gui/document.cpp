#include "app/gui/document.h"

#include <QDir>
#include <QStandardPaths>
#include <QUuid>

#include "core/io/project/scenario_file.h"

namespace transect {
namespace {

bool differsOnlyInShapes(Scenario a, Scenario b) {
    for (Scenario* scenario : {&a, &b}) {
        if (scenario->field) scenario->field->shapes.clear();
        if (scenario->density) scenario->density->shapes.clear();
        if (scenario->density == FieldSpec()) scenario->density.reset();
        scenario->background.clear();
    }
    return a == b;
}

}  // namespace

QString dataFolder(const QString& name) {
    const QString path =
        QStandardPaths::writableLocation(QStandardPaths::AppDataLocation) + "/" + name;
    return QDir().mkpath(path) ? path : QDir::tempPath();
}

/// Holds scenarios and their files' contents, not the painted fields, which are large.
class Document::Edit final : public QUndoCommand {
public:
    Edit(Document& document, Project next, const QString& what)
        : QUndoCommand(what), document_(document), first_(std::move(next)) {}

    void undo() override { swap(buildProject(scenario_, ground_, &document_.project_)); }
    void redo() override { first_ ? swap(*std::exchange(first_, std::nullopt)) : undo(); }

private:
    void swap(Project project) {
        scenario_ = document_.project_.scenario;
        ground_ = document_.project_.ground;
        document_.apply(std::move(project));
    }

    Document& document_;
    std::optional<Project> first_;
    Scenario scenario_;
    std::shared_ptr<const Ground> ground_;
};

Document::Document(QObject* parent)
    : QObject(parent),
      recovery_path_(dataFolder("recovery") + "/" + QUuid::createUuid().toString(QUuid::Id128) +
                     ".json"),
      lock_(recovery_path_ + ".lock") {
    lock_.setStaleLockTime(0);
    lock_.tryLock();
    connect(&history_, &QUndoStack::indexChanged, this, &Document::keepRecoveryFile);
    connect(&history_, &QUndoStack::cleanChanged, this, &Document::keepRecoveryFile);
}

Document::~Document() {
    history_.disconnect();
    QFile::remove(recovery_path_);
}

void Document::open(Project project, const QString& path, bool unsaved) {
    project_ = std::move(project);
    path_ = path;
    history_.clear();
    if (unsaved) history_.resetClean();
    emit changed(Change::Opened);
}

void Document::edit(Scenario scenario, const QString& what) {
    if (scenario != project_.scenario)
        history_.push(new Edit(*this, loadProject(std::move(scenario), &project_), what));
}

void Document::apply(Project project) {
    const bool fields = differsOnlyInShapes(project.scenario, project_.scenario);
    project_ = std::move(project);
    emit changed(fields ? Change::Fields : Change::Settings);
}

void Document::save(const QString& path) {
    writeScenario(project_.scenario, path.toStdString());
    path_ = path;
    history_.setClean();
}

void Document::keepRecoveryFile() {
    try {
        if (isModified()) return writeScenario(project_.scenario, recovery_path_.toStdString());
    } catch (const Error& error) {
        qWarning("No copy can be kept for after a crash: %s", error.what());
    }
    QFile::remove(recovery_path_);
}

QStringList Document::abandonedWork() {
    QStringList paths;
    for (const QFileInfo& file :
         QDir(dataFolder("recovery"))
             .entryInfoList({"????????????????????????????????.json"}, QDir::Files, QDir::Time)) {
        // The lock can be had only if the program that made it is gone.
        QLockFile lock(file.filePath() + ".lock");
        lock.setStaleLockTime(0);
        if (lock.tryLock()) paths << file.filePath();
    }
    return paths;
}

}  // namespace transect
