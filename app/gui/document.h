#pragma once

#include <QLockFile>
#include <QUndoStack>

#include "core/workflow/project.h"
#include "core/workflow/survey_fit.h"

namespace transect {

/// The open project, with its undo history and a copy on disk in case of a crash.
class Document : public QObject {
    Q_OBJECT

public:
    enum class Change {
        /// Another project altogether.
        Opened,
        /// Only what is drawn on the field or density, which a running mission can take.
        Fields,
        /// Only its name, surveys, model, plan or missions, which no mission depends on.
        Fieldwork,
        /// The surveys have a new map, which later simulations take as the truth.
        SurveyedField,
        Settings,
    };

    explicit Document(QObject* parent = nullptr);
    ~Document() override;

    /// `path` is empty for one that has no scenario file yet.
    void open(Project project, const QString& path = {}, bool unsaved = false);
    /// Throws, and changes nothing, if the scenario is not valid or `check` throws. A plan that no
    /// longer fits is dropped with the same entry of the history.
    void edit(Scenario scenario, const QString& what,
              const std::function<void(const Project&)>& check = {});
    /// It follows from the scenario, and so is no entry of the history.
    void setSurveyedField(FieldData field);
    /// The missions that are still in Transect's own folders are copied beside the file, and so is
    /// the model of the surveys, if they are `mapped`.
    void save(const QString& path, const FittedSurvey* mapped = nullptr);

    /// While real robots are driven, only the fieldwork may be edited.
    void setLocked(bool locked) { is_locked_ = locked; }
    bool listsMission(const QString& path) const;

    const Project& project() const { return project_; }
    const QString& path() const { return path_; }
    bool isModified() const { return !history_.isClean(); }
    /// An example that is merely on show is nobody's project, even if a survey lies in it.
    bool isUntouchedExample() const;
    QUndoStack& history() { return history_; }

    /// The recovery files of programs that did not end properly.
    static QStringList abandonedWork();

signals:
    void changed(transect::Document::Change change);

private:
    class Edit;

    Change changeTo(const Scenario& scenario) const;
    void apply(Project project);
    void keepRecoveryFile();

    Project project_;
    QString path_;
    bool is_locked_ = false;
    QUndoStack history_;
    QString recovery_path_;
    /// What the recovery file holds.
    std::optional<Scenario> recoverable_;
    QLockFile lock_;
};

/// A folder of the user's for Transect's own files, made if need be.
QString dataFolder(const QString& name);

}  // namespace transect
