#pragma once

#include <QComboBox>
#include <QDialog>
#include <QLineEdit>

#include "core/mission/fieldwork.h"
#include "widgets/panels/parameter_form.h"

namespace transect {

/// The form of a recipe's step, made from what its kind declares.
class StepDialog : public QDialog {
    Q_OBJECT

public:
    /// `channels` are those of the step's survey.
    StepDialog(Step step, const std::vector<std::string>& channels, QWidget* parent = nullptr);

    Step step() const;

private:
    Step step_;
    ParameterForm* form_;
    QComboBox* channel_ = nullptr;
    QLineEdit* file_ = nullptr;
};

}  // namespace transect
