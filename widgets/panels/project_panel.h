#pragma once

#include <QLineEdit>

#include "core/workflow/project.h"
#include "widgets/panels/forms.h"

namespace transect {

/// The project's name, its quantity and its missions.
class ProjectPanel : public QWidget {
    Q_OBJECT

public:
    explicit ProjectPanel(QWidget* parent = nullptr);

    void setProject(const Project& project);

signals:
    void edited(const transect::Scenario& scenario, const QString& what);
    void missionChosen(const QString& path);

private:
    /// `set` puts the editor's text into a scenario.
    void connectEditor(QLineEdit* editor, const QString& what,
                       const std::function<void(Scenario&, const std::string&)>& set);
    void removeMission();

    Scenario scenario_;
    QLineEdit* name_ = new QLineEdit;
    QLineEdit* quantity_ = new QLineEdit;
    QLineEdit* unit_ = new QLineEdit;
    QTableWidget* missions_ = readOnlyTable({"Missions"});
    QWidget* mission_list_ = new QWidget;
};

}  // namespace transect
