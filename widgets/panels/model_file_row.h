#pragma once

#include <QPushButton>

#include "core/mission/scenario.h"

namespace transect {

/// The buttons that save a project's model, and that put a saved one in place of learning.
class ModelFileRow : public QWidget {
    Q_OBJECT

public:
    explicit ModelFileRow(QWidget* parent = nullptr);

    void setScenario(const Scenario& scenario);
    /// With an empty path, the model is learned again.
    void use(const QString& path);

signals:
    void edited(const transect::Scenario& scenario, const QString& what);
    void saveRequested(const QString& path);

private:
    Scenario scenario_;
    QPushButton* use_ = new QPushButton("Use a saved model…");
    QPushButton* learn_ = new QPushButton;
};

}  // namespace transect
