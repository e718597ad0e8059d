#include "app/gui/document.h"

#include <QDir>
#include <QStandardPaths>
#include <QUuid>

#include "core/io/project/mission_writer.h"
#include "core/io/project/scenario_file.h"
#include "core/workflow/project_plan.h"
#include "core/workflow/saved_model.h"
#include "core/workflow/survey_fit.h"
#include "widgets/style/theme.h"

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

bool differsOnlyInFieldwork(Scenario a, const Scenario& b) {
    a.name = b.name;
    a.fieldwork = b.fieldwork;
    return a == b;
}

/// The same world but for its survey model, so that a mission and its views need not start again.
Project withFieldworkOf(Scenario scenario, Project project) {
    const Fieldwork& fieldwork = scenario.fieldwork;
    checkFieldwork(fieldwork);
    const Fieldwork& before = project.scenario.fieldwork;
    if (fieldwork.model != before.model || fieldwork.model_file != before.model_file ||
        fieldwork.shoreline != before.shoreline) {
        auto world = std::make_shared<World>(*project.world);

        world->setup.surroundings.shoreline = localLines(fieldwork.shoreline, project.frame());
        world->setup.survey_model = modelSpecIn(scenario, project.frame(), world->setup);
        project.world = std::move(world);
    }
    project.scenario = std::move(scenario);
    return project;
}

/// Copies them into NAME-missions beside the project's file, and names the copies.
void takeMissionsAlong(Scenario& scenario, const QString& project_path) {
    const QString own_folders =
        QStandardPaths::writableLocation(QStandardPaths::AppDataLocation) + "/";
    const QFileInfo project(project_path);
    const QDir folder(project.absoluteDir().filePath(project.completeBaseName() + "-missions"));
    for (std::string* name : filesNamedIn(scenario)) {
        const QFileInfo mission(qt((scenario.folder / *name).lexically_normal().string()));
        if (mission.suffix() != "transect" || !mission.filePath().startsWith(own_folders) ||
            !mission.exists())
            continue;
        const QFileInfo copy(folder.filePath(mission.fileName()));
        if (!folder.mkpath("."))
            fail("{}: this folder cannot be made", folder.path().toStdString());
        if (!copy.exists() || copy.lastModified() <= mission.lastModified())
            copyMission(mission.filePath().toStdString(), copy.filePath().toStdString());
        *name = copy.filePath().toStdString();
    }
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

    void undo() override {
        const Project& now = document_.project_;
        if (differsOnlyInFieldwork(scenario_, now.scenario))
            return swap(withFieldworkOf(scenario_, now));
        // The present ground has the latest map of the surveys.
        const bool is_same_ground =
            sharesGround(scenario_, now.scenario) &&
            std::ranges::all_of(ground_->pictures, [&](const auto& picture) {
                return now.ground->pictures.contains(picture.first);
            });
        swap(buildProject(scenario_, is_same_ground ? now.ground : ground_, &now));
    }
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

void Document::edit(Scenario scenario, const QString& what,
                    const std::function<void(const Project&)>& check) {
    const Scenario& before = project_.scenario;
    if (scenario == before) return;
    if (is_locked_ && changeTo(scenario) != Change::Fieldwork)
        fail("a mission with real robots is running; end it before changing the scenario");
    std::optional<SavedPlan>& plan = scenario.fieldwork.plan;
    if (plan && plan == before.fieldwork.plan && !planStillFits(before, scenario)) plan.reset();
    Project next = differsOnlyInFieldwork(scenario, before)
                       ? withFieldworkOf(std::move(scenario), project_)
                       : loadProject(std::move(scenario), &project_, SurveyedField::Later);
    if (check) check(next);
    history_.push(new Edit(*this, std::move(next), what));
}

void Document::setSurveyedField(FieldData field) {
    project_ = withSurveyedField(project_, std::move(field));
    emit changed(Change::SurveyedField);
}

Document::Change Document::changeTo(const Scenario& scenario) const {
    if (differsOnlyInFieldwork(scenario, project_.scenario)) return Change::Fieldwork;
    return differsOnlyInShapes(scenario, project_.scenario) ? Change::Fields : Change::Settings;
}

bool Document::isUntouchedExample() const {
    const Scenario& scenario = project_.scenario;
    return scenario.folder.empty() && scenario.fieldwork.empty() && path_.isEmpty() &&
           !isModified();
}

bool Document::listsMission(const QString& path) const {
    const Scenario& scenario = project_.scenario;
    return std::ranges::any_of(scenario.fieldwork.missions, [&](const std::string& mission) {
        std::error_code gone;
        return std::filesystem::equivalent(scenario.folder / mission, path.toStdString(), gone);
    });
}

void Document::apply(Project project) {
    const Change change = changeTo(project.scenario);
    project_ = std::move(project);
    emit changed(change);
}

void Document::save(const QString& path, const FittedSurvey* mapped) {
    Scenario scenario = project_.scenario;
    takeMissionsAlong(scenario, path);
    writeScenario(std::move(scenario), path.toStdString());
    if (mapped) saveModel(*mapped, keptModelOf(path.toStdString()));
    path_ = path;
    history_.setClean();
}

void Document::keepRecoveryFile() {
    // The first edit gives two signals, and each write waits for the disk.
    if (isModified() && recoverable_ == project_.scenario) return;
    recoverable_.reset();
    try {
        if (isModified()) {
            writeScenario(project_.scenario, recovery_path_.toStdString());
            recoverable_ = project_.scenario;
            return;
        }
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
