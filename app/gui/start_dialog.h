#pragma once

#include <QDialog>
#include <QLabel>
#include <QPushButton>

#include "core/link/vehicle_link.h"

namespace transect {

/// Shows what Start would drive and how each robot's checks stand, before anything moves.
class StartDialog : public QDialog {
    Q_OBJECT

public:
    StartDialog(const std::vector<std::string>& briefing, QWidget* parent);

    /// By the numbers of the robots that are to start. Call it again as things change.
    void showChecks(const std::map<int, std::vector<Check>>& checks);

private:
    QLabel* checks_;
    QPushButton* start_;
};

}  // namespace transect
