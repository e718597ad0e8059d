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
    /// What each robot that is left armed on the water will do once its link is closed.
    Warnings outlooks();
    /// Holds them, and asks the user if there is any such robot, or any doubt.
    bool mayLeaveRobots();

signals:
    void failed(const QString& message);
    void noted(const QString& message);
    void alarmed(const QString& message);
    /// The alarm or the failure that was told of with this text is over.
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
    void askToStart(std::optional<int> robot, bool has_fresh_battery = false);
    /// Whether to close the link of one robot, or with nothing of all.
    bool isLeftByChoice(std::optional<int> robot, Warnings facts, const QString& leave);
    Project projectToDrive(bool goes_on);
    /// Whether the mission on show was driven by real robots, and has come to an end.
    bool showsPastOuting() const;
    void offerToGoOn();
    std::optional<RobotCard::Budget> budgetOf(int robot, const HelmView& view) const;
    void tellOfEnd();
    void showChecks();
    /// Unless one is running. Either way, the robot that is `renewed` has a fresh battery.
    void beginMission(bool goes_on, std::optional<int> renewed);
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
    /// The mission that `go_on_` was last set for.
    QString offered_file_;
    QPushButton* return_all_;
    QLabel* file_;
    QPlainTextEdit* traffic_;
    /// The last one raised, while any robot is in alarm.
    QString alarm_;
    /// Why the last command failed. The next that works takes it back.
    QString failure_;
    /// A mission has ended, and the user is yet to be told what the robots will do.
    bool owes_outlook_ = false;
    QTimer timer_;
};

}  // namespace transect
