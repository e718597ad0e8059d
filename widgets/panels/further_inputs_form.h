#pragma once

#include <QComboBox>
#include <QMenu>
#include <QPushButton>

#include "core/mission/scenario.h"

namespace transect {

/// Chooses the column of the readings' depths, and the other sources that may explain the field.
class FurtherInputsForm : public QWidget {
    Q_OBJECT

public:
    explicit FurtherInputsForm(QWidget* parent = nullptr);

    void setScenario(const Scenario& scenario);
    /// The surveys' columns, but for the one that is mapped.
    void offerColumns(const QStringList& columns);
    /// Adds a source to those in use, or takes it out.
    void toggleRaster(const QString& path);
    void toggleColumn(const QString& column);

signals:
    void edited(const transect::Scenario& scenario, const QString& what);

private:
    void showChoices();
    void fillMenu();
    void chooseDepths(const QString& column);
    void toggle(std::vector<std::string> Fieldwork::*sources, const QString& name);

    Scenario scenario_;
    QStringList columns_;
    QComboBox* depths_ = new QComboBox;
    QPushButton* sources_ = new QPushButton;
    QMenu* menu_ = new QMenu(this);
};

}  // namespace transect
