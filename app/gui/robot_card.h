#pragma once

#include <QComboBox>
#include <QFrame>
#include <QLabel>
#include <QMenu>
#include <QToolButton>

#include "app/link/practice/practice_boat.h"
#include "core/link/helm.h"

namespace transect {

/// One connected robot: its state, its alarms and its buttons.
class RobotCard : public QFrame {
    Q_OBJECT

public:
    enum class Request {
        Start,
        FreshBattery,
        Hold,
        StopMotors,
        Return,
        GiveUp,
        Upload,
        Disconnect
    };

    struct Budget {
        double spent_m = 0;
        double whole_m = 0;
    };

    /// `boat` is null for a real robot.
    explicit RobotCard(std::unique_ptr<PracticeBoat> boat, QWidget* parent = nullptr);

    /// `budget` is that of the mission that it is in, or could go on with.
    void showRobot(int robot, const HelmView& view, const std::optional<Budget>& budget);
    PracticeBoat* boat() const { return boat_.get(); }

signals:
    void requested(transect::RobotCard::Request request);
    /// The user picked a topic or a channel for one of the link's options.
    void optionPicked(const std::string& name, const std::string& value);

private:
    void fillMenu(QMenu& menu);
    void addFaults(QMenu& menu);

    std::unique_ptr<PracticeBoat> boat_;
    HelmView view_;
    QLabel* swatch_;
    QLabel* title_;
    QLabel* alarm_;
    QLabel* state_;
    QLabel* guidance_;
    QLabel* cautions_;
    QLabel* budget_;
    QToolButton* fresh_battery_;
};

}  // namespace transect
