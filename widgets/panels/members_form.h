#pragma once

#include "core/mission/scenario.h"
#include "widgets/panels/parameter_form.h"

namespace transect {

/// What each robot has of its own: a menu of the team, over the settings of the one that is chosen.
class MembersForm : public QWidget {
    Q_OBJECT

public:
    explicit MembersForm(QWidget* parent = nullptr);

    void setScenario(const Scenario& scenario);

signals:
    void edited(const transect::Scenario& scenario, const QString& what);

private:
    void showChosen();
    void edit(const std::string& name, const Value& value);

    Scenario scenario_;
    QComboBox* robot_ = new QComboBox;
    ParameterForm* form_;
};

}  // namespace transect
