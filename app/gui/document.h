#pragma once

#include <QLockFile>
#include <QUndoStack>

#include "core/workflow/project.h"

namespace transect {

/// The open scenario, with its undo history and a copy on disk in case of a crash.
class Document : public QObject {
    Q_OBJECT

public:
    enum class Change {
        /// Another scenario altogether.
        Opened,
        /// Only what is drawn on the field or density, which a running mission can take.
        Fields,
        Settings,
    };

    explicit Document(QObject* parent = nullptr);
    ~Document() override;

    /// `path` is empty for one that has no scenario file yet.
    void open(Project project, const QString& path = {}, bool unsaved = false);
    /// Throws, and changes nothing, if the scenario is not valid.
    void edit(Scenario scenario, const QString& what);
    void save(const QString& path);

    const Project& project() const { return project_; }
    const QString& path() const { return path_; }
    bool isModified() const { return !history_.isClean(); }
    QUndoStack& history() { return history_; }

    /// The recovery files of programs that did not end properly.
    static QStringList abandonedWork();

signals:
    void changed(transect::Document::Change change);

private:
    class Edit;

    void apply(Project project);
    void keepRecoveryFile();

    Project project_;
    QString path_;
    QUndoStack history_;
    QString recovery_path_;
    QLockFile lock_;
};

/// A folder of the user's for Transect's own files, made if need be.
QString dataFolder(const QString& name);

}  // namespace transect
