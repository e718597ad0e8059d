#include "widgets/panels/scenario_panel.h"

#include <QToolButton>

#include "core/algorithms/registry.h"
#include "core/model/goals/goal.h"
#include "widgets/panels/forms.h"
#include "widgets/panels/members_form.h"
#include "widgets/style/theme.h"

namespace transect {
namespace {

constexpr const char* kGoalKey = "mission.goal";
constexpr const char* kLevelKey = "mission.level";

}  // namespace

ScenarioPanel::ScenarioPanel(QWidget* parent)
    : QWidget(parent),
      project_(new ProjectPanel),
      description_(textLabel({}, "note")),
      credit_(textLabel({}, "note")),
      goal_(new GoalForm),
      algorithm_(new QComboBox),
      summary_(textLabel({}, "note")),
      parameters_(new ParameterForm) {
    algorithm_->setObjectName("algorithm");
    algorithm_->setAccessibleName("Algorithm");
    algorithm_->setMaxVisibleItems(20);
    listAlgorithms();
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(10, 8, 10, 8);
    layout->setSpacing(5);
    layout->addWidget(project_);
    layout->addWidget(description_);
    layout->addWidget(goal_);
    QFormLayout* picker = compactForm();
    picker->addRow(formLabel("Algorithm", algorithm_), algorithm_);
    layout->addLayout(picker);
    layout->addWidget(summary_);
    layout->addWidget(
        settingsSection("Team", {"fleet.robots", "fleet.budget_m", "fleet.speed_mps"}, true));
    members_ = new MembersForm;
    members_section_ = section("Each robot", members_, false);
    layout->addWidget(members_section_);
    parameters_section_ = section("Algorithm's parameters", parameters_, false);
    layout->addWidget(parameters_section_);
    layout->addWidget(settingsSection("Turning and coming home", {"fleet."}, false));
    layout->addWidget(settingsSection("Shore and current", {"area."}, false));
    layout->addWidget(settingsSection("Sensor", {"sensor."}, false));
    layout->addWidget(settingsSection("Navigation and radio", {"navigation.", "radio."}, false));
    layout->addWidget(settingsSection("Mission", {"mission."}, false));
    layout->addWidget(credit_);
    layout->addStretch();

    connect(members_, &MembersForm::edited, this, &ScenarioPanel::edited);
    connect(project_, &ProjectPanel::edited, this, &ScenarioPanel::edited);
    connect(project_, &ProjectPanel::missionChosen, this, &ScenarioPanel::missionChosen);
    connect(goal_, &GoalForm::edited, this, &ScenarioPanel::chooseGoal);
    connect(algorithm_, &QComboBox::textActivated, this, [this](const QString& name) {
        Scenario changed = scenario_;
        chooseAlgorithm(changed, name.toStdString());
        emit edited(changed, "Choose " + name);
    });
    connect(parameters_, &ParameterForm::edited, this,
            [this](const std::string& name, const Value& value) {
                Scenario changed = scenario_;
                store(changed.parameters, name, value);
                emit edited(changed, describeEdit(algorithmNamed(changed.algorithm).parameters,
                                                  name, value));
            });
}

QWidget* ScenarioPanel::settingsSection(const QString& title,
                                        std::initializer_list<std::string_view> prefixes,
                                        bool open) {
    Parameters parameters = scenarioParameters();
    std::erase_if(parameters, [&](const Parameter& parameter) {
        if (parameter.name == kGoalKey || parameter.name == kLevelKey) return true;
        // A setting is in the first section that asks for it.
        if (findChild<QWidget*>(qt(parameter.name))) return true;
        return std::ranges::none_of(
            prefixes, [&](std::string_view prefix) { return parameter.name.starts_with(prefix); });
    });
    auto* form = forms_.emplace_back(new ParameterForm(std::move(parameters)));
    connect(form, &ParameterForm::edited, this,
            [this](const std::string& name, const Value& value) {
                Scenario changed = scenario_;
                store(changed.settings, name, value);
                emit edited(changed, describeEdit(scenarioParameters(), name, value));
            });
    return section(title, form, open);
}

void ScenarioPanel::chooseGoal(const GoalSpec& goal) {
    Scenario changed = scenario_;
    Settings& settings = changed.settings;
    store(settings, kGoalKey, goal.name == GoalSpec().name ? Value() : goal.name);
    store(settings, kLevelKey, goal.level ? Value(*goal.level) : Value());
    if (goalOf(goal).is_lasting && !settings.contains("fleet.budget_m"))
        settings.emplace("mission.time_limit_s", usual_time_s_);
    emit edited(changed, "Set the goal to " + qt(goal.name));
}

void ScenarioPanel::listAlgorithms() {
    algorithm_->clear();
    for (const AlgorithmInfo& info : algorithms()) {
        algorithm_->addItem(qt(info.name));
        algorithm_->setItemData(algorithm_->count() - 1, plainToolTip(qt(info.summary)),
                                Qt::ToolTipRole);
    }
}

void ScenarioPanel::setProject(const Project& project) {
    scenario_ = project.scenario;
    const AlgorithmInfo& info = algorithmNamed(scenario_.algorithm);
    project_->setProject(project);
    showText(description_, qt(scenario_.description));
    showText(credit_, qt(scenario_.credit));
    usual_time_s_ = std::ceil(project.world->setup.plannedTimeS());
    goal_->setQuantity(project.world->quantity);
    goal_->setGoal(project.world->setup.goal);
    algorithm_->setCurrentText(qt(info.name));
    summary_->setText(qt(info.summary));
    if (shown_algorithm_ != &info) {
        shown_algorithm_ = &info;
        parameters_->setParameters(info.parameters);
        // Whoever has written an algorithm wants to see its parameters.
        if (!sourceOf(info.name).file.empty())
            parameters_section_->findChild<QToolButton*>("section")->setChecked(true);
    }
    parameters_->setQuantity(project.world->quantity);
    parameters_->setSettings(scenario_.parameters);
    members_->setScenario(scenario_);
    members_section_->setVisible(project.world->setup.robots() > 1 || !scenario_.members.empty());
    Settings settings = scenario_.settings;
    settings["fleet.robots"] = real(project.world->setup.robots());
    for (ParameterForm* form : forms_) form->setSettings(settings);
}

}  // namespace transect
