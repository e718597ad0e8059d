#pragma once

#include <QComboBox>
#include <QLineEdit>
#include <QPushButton>

#include "widgets/chart/deliverables.h"
#include "widgets/panels/parameter_form.h"

namespace transect {

/// How a project's charts and exports are made: their title, signature, paper, cells, contours and
/// system.
class HandOverForm : public QWidget {
    Q_OBJECT

public:
    explicit HandOverForm(QWidget* parent = nullptr);

    void setScenario(const Scenario& scenario);
    Paper paper() const { return static_cast<Paper>(paper_->currentIndex()); }

signals:
    void edited(const transect::Scenario& scenario, const QString& what);

private:
    QLineEdit* textField(const QString& name, const QString& what,
                         const std::function<std::string&(Scenario&)>& textOf);

    void chooseLogo();

    Scenario scenario_;
    QLineEdit* title_;
    QLineEdit* crs_;
    QComboBox* paper_ = new QComboBox;
    ParameterForm* steps_;
    ParameterForm* signature_ = new ParameterForm(signatureParameters());
    QPushButton* logo_ = new QPushButton;
};

}  // namespace transect
