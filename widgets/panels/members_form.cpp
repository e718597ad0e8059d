#include "widgets/panels/members_form.h"

#include "core/mission/scenario_settings.h"
#include "widgets/panels/forms.h"
#include "widgets/style/colour_map.h"

namespace transect {

MembersForm::MembersForm(QWidget* parent)
    : QWidget(parent), form_(new ParameterForm(memberParameters())) {
    robot_->setObjectName("member");
    robot_->setAccessibleName("The robot to set");
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(robot_);
    layout->addWidget(form_);
    connect(robot_, &QComboBox::activated, this, &MembersForm::showChosen);
    connect(form_, &ParameterForm::edited, this, &MembersForm::edit);
}

void MembersForm::setScenario(const Scenario& scenario) {
    scenario_ = scenario;
    const int chosen = robot_->currentIndex();
    robot_->clear();
    for (int robot = 0, robots = teamSize(scenario); robot < robots; ++robot) {
        QPixmap swatch(10, 10);
        swatch.fill(robotColour(robot));
        const bool differs =
            robot < std::ssize(scenario.members) && !scenario.members[robot].empty();
        robot_->addItem(
            swatch,
            QString(differs ? "Robot %1, with its own settings" : "Robot %1").arg(robot + 1));
    }
    robot_->setCurrentIndex(std::clamp(chosen, 0, robot_->count() - 1));
    showChosen();
}

void MembersForm::showChosen() {
    const int robot = robot_->currentIndex();
    form_->setSettings(robot < std::ssize(scenario_.members) ? scenario_.members[robot]
                                                             : Settings());
}

void MembersForm::edit(const std::string& name, const Value& value) {
    const int robot = robot_->currentIndex();
    Scenario changed = scenario_;
    std::vector<Settings>& members = changed.members;
    members.resize(std::max<std::size_t>(members.size(), robot + 1));
    store(members[robot], name, value);
    while (!members.empty() && members.back().empty()) members.pop_back();
    // The list may have been all that gave the team its size.
    if (teamSize(changed) != teamSize(scenario_))
        changed.settings["fleet.robots"] = real(teamSize(scenario_));
    emit edited(changed, describeEdit(memberParameters(), name, value) +
                             QString(" for robot %1").arg(robot + 1));
}

}  // namespace transect
