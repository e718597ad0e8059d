#include "widgets/panels/goal_form.h"

#include <QLineEdit>

#include "core/model/goals/goal.h"
#include "widgets/panels/forms.h"
#include "widgets/style/theme.h"

namespace transect {

GoalForm::GoalForm(QWidget* parent)
    : QWidget(parent),
      name_(new QComboBox),
      level_(new ParameterForm),
      summary_(textLabel({}, "note")),
      wanted_(textLabel("Enter the level, to set this goal.", "caution")) {
    name_->setObjectName("goal");
    name_->setAccessibleName("Goal");
    for (const Goal& goal : goals()) {
        name_->addItem(qt(goal.name));
        name_->setItemData(name_->count() - 1, plainToolTip(qt(goal.summary)), Qt::ToolTipRole);
    }
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    QFormLayout* picker = compactForm();
    picker->addRow(formLabel("Goal", name_), name_);
    layout->addLayout(picker);
    for (QWidget* widget : std::initializer_list<QWidget*>{level_, wanted_, summary_})
        layout->addWidget(widget);
    setQuantity({});

    connect(name_, &QComboBox::textActivated, this, [this](const QString& name) {
        const Goal& goal = goalNamed(name.toStdString());
        const bool has_level = goal.needs_level || goal.is_lasting;
        accept({goal.name, has_level ? goal_.level : std::nullopt});
    });
    connect(level_, &ParameterForm::edited, this, [this] {
        accept({goal_.name, level_->arguments().optional("level")});
    });
}

void GoalForm::setQuantity(const Quantity& quantity) {
    if (std::exchange(unit_, quantity.unit) == quantity.unit) return;
    Parameter level = levelParameter("level");
    level.unit = quantity.unit;
    level_->setParameters({level});
    setGoal(goal_);
}

void GoalForm::setGoal(const GoalSpec& goal) {
    goal_ = goal;
    const Goal& known = goalNamed(goal.name);
    name_->setCurrentText(qt(goal.name));
    level_->setSettings(goal.level ? Settings{{"level", *goal.level}} : Settings());
    level_->setVisible(known.needs_level || known.is_lasting || goal.level);
    wanted_->setVisible(known.needs_level && !goal.level);
    showText(summary_, &known == &goals().front() ? QString() : qt(known.summary));
}

void GoalForm::accept(const GoalSpec& goal) {
    setGoal(goal);
    if (goal.level || !goalNamed(goal.name).needs_level) return emit edited(goal_);
    level_->findChild<QLineEdit*>()->setFocus();
}

}  // namespace transect
