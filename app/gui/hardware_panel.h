#pragma once

#include <QCheckBox>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QSpinBox>
#include <QVBoxLayout>

#include "app/gui/document.h"
#include "app/gui/playback.h"
#include "app/gui/robot_card.h"
#include "app/gui/safety_bar.h"
#include "app/gui/start_dialog.h"
#include "app/link/live_mission.h"
#include "widgets/panels/plan_panel.h"

namespace transect {

/// Connects real robots, and runs the open scenario on them.
class HardwarePanel : public QWidget {
    Q_OBJECT

public:
    HardwarePanel(Document& document, Playback& playback, const PlanPanel& plans,
                  QWidget* parent = nullptr);
    ~HardwarePanel() override;

    void connectTo(const QString& address);
    void addPracticeBoat(const QString& protocol);
    void holdAll();
    void stopAllMotors();
    void endMission();
    /// For the window to place, and then to own.
    SafetyBar* safetyBar() const { return bar_; }
    /// Holds the robots that are being driven, and names each that has not confirmed it.
    Warnings standDown();
    /// The same, and asks the user if any has not.
    bool mayLeaveRobots();

signals:
    void failed(const QString& message);
    void noted(const QString& message);
    void alarmed(const QString& message);
    /// The alarm that was raised with this text is over.
    void calmed(const QString& text);
    void recording(const QString& path);

private:
    /// Made at first use, since loading the plugins takes time.
    Station& station();
    QLayout* makeConnectRow();
    void listPorts();
    void addRobot(const LinkAddress& address, std::unique_ptr<PracticeBoat> boat);
    void obey(int robot, RobotCard::Request request);
    void changeOption(int robot, const std::string& name, const std::string& value);
    void disconnectRobot(int robot);
    void upload(int robot);
    bool isConfirmed(const QString& title, const Warnings& doubts, const QString& question);
    /// One robot, or with nothing all of them.
    void askToStart(std::optional<int> robot);
    Project projectToDrive();
    void showChecks();
    void beginMission();
    void refresh();
    void attempt(const std::function<void()>& work);

    Document& document_;
    Playback& playback_;
    const PlanPanel& plans_;
    std::shared_ptr<Station> station_;
    std::unique_ptr<LiveMission> mission_;
    SafetyBar* bar_ = new SafetyBar;
    /// Made with the first robot.
    std::unique_ptr<SafetyGuard> guard_;
    /// While it is open, with what it asks about.
    QPointer<StartDialog> question_;
    WorldPtr asked_world_;
    std::optional<int> asked_robot_;
    QList<RobotCard*> cards_;
    QComboBox* address_;
    QVBoxLayout* list_;
    QSpinBox* simulated_;
    QCheckBox* go_on_;
    QLabel* file_;
    QPlainTextEdit* traffic_;
    /// The last one raised, while any robot is in alarm.
    QString alarm_;
    QTimer timer_;
};

}  // namespace transect
