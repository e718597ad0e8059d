#pragma once

#include <QComboBox>

#include "core/workflow/project.h"
#include "widgets/panels/goal_form.h"
#include "widgets/panels/project_panel.h"

namespace transect {

struct AlgorithmInfo;
class MembersForm;

/// The project's name, its algorithm, and every setting.
class ScenarioPanel : public QWidget {
    Q_OBJECT

public:
    explicit ScenarioPanel(QWidget* parent = nullptr);

    void setProject(const Project& project);
    /// After algorithms have been loaded.
    void listAlgorithms();

signals:
    void edited(const transect::Scenario& scenario, const QString& what);
    void missionChosen(const QString& path);

private:
    QWidget* settingsSection(const QString& title, std::initializer_list<std::string_view> prefixes,
                             bool open);

    void chooseGoal(const GoalSpec& goal);

    Scenario scenario_;
    /// The time that a mission gets if nothing else ends it.
    double usual_time_s_ = 0;
    const AlgorithmInfo* shown_algorithm_ = nullptr;
    ProjectPanel* project_;
    QLabel* description_;
    QLabel* credit_;
    GoalForm* goal_;
    QComboBox* algorithm_;
    QLabel* summary_;
    ParameterForm* parameters_;
    QWidget* parameters_section_ = nullptr;
    MembersForm* members_ = nullptr;
    QWidget* members_section_ = nullptr;
    std::vector<ParameterForm*> forms_;
};

}  // namespace transect
