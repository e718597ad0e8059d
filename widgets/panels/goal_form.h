#pragma once

#include "core/model/goals/goal_spec.h"
#include "widgets/panels/parameter_form.h"

namespace transect {

/// The choice of a goal, and of its level where that applies.
class GoalForm : public QWidget {
    Q_OBJECT

public:
    explicit GoalForm(QWidget* parent = nullptr);

    /// It emits nothing.
    void setGoal(const GoalSpec& goal);
    /// As it is shown, and so perhaps without the level that it needs.
    const GoalSpec& goal() const { return goal_; }
    void setQuantity(const Quantity& quantity);

signals:
    /// Only once the goal is whole.
    void edited(const transect::GoalSpec& goal);

private:
    void accept(const GoalSpec& goal);

    GoalSpec goal_;
    std::optional<std::string> unit_;
    QComboBox* name_;
    ParameterForm* level_;
    QLabel* summary_;
    QLabel* wanted_;
};

}  // namespace transect
