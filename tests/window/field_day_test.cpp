// The window with a boat, and what it saves.
#include <QMessageBox>

#include "app/gui/main_window.h"
#include "core/protocol/ardupilot.h"
#include "tests/link/pond.h"
#include "tests/window/window_support.h"

class FieldDayTest : public QObject {
    Q_OBJECT

    void connectBoat() {
        Workspace::reveal(&panel());
        boat_ = std::make_unique<PracticeBoat>(project(), "mavlink");
        panel().findChild<QComboBox*>("address")->setCurrentText(qt(boat_->address()));
        click(panel(), "connect");
    }
    /// Presses a Start button, and gives the dialog that asks.
    StartDialog& askToStart(const QString& button = "primary") {
        QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
        click(panel(), button);
        return *window_->findChild<StartDialog*>();
    }
    static bool shows(const QWidget& widget, const QString& words) {
        return std::ranges::any_of(widget.findChildren<QLabel*>(), [&](const QLabel* label) {
            return label->isVisible() && label->text().contains(words);
        });
    }
    void setSetting(const std::string& name, double value) {
        Scenario scenario = project().scenario;
        scenario.settings[name] = value;
        window_->document().edit(scenario, "Test");
    }
    void makePlan() {
        views().showPage(views().plan);
        click(*views().plan, "primary");
    }
    Workspace& views() { return window_->workspace(); }
    HardwarePanel& panel() { return *views().hardware; }
    Playback& playback() { return window_->playback(); }
    const Project& project() { return window_->document().project(); }

    Folder folder_;
    std::unique_ptr<PracticeBoat> boat_;
    std::unique_ptr<MainWindow> window_;

private slots:
    void initTestCase() { isolateSettings(folder_); }
    void init() {
        window_ = std::make_unique<MainWindow>();
        window_->launch({qt(folder_.write("pond.json", kPond).path().string())}, "blank", {},
                        false);
        window_->show();
        QVERIFY(QTest::qWaitForWindowExposed(window_.get()));
        WAIT_FOR(project().scenario.name == "Pond");
    }
    void cleanup() {
        keepPicture(*window_, QTest::currentTestFunction());
        window_.reset();
        boat_.reset();
    }

    void theMenuOfLinksIsFilledAsItOpensAndKeepsWhatWasTyped() {
        Workspace::reveal(&panel());
        auto* links = panel().findChild<QComboBox*>("address");
        links->setCurrentText("nmea:");
        QTest::keyClick(links, Qt::Key_F4);
        QVERIFY(links->findText("mavlink:udp://127.0.0.1:14550") >= 0);
        QCOMPARE(links->currentText(), "nmea:");
        links->hidePopup();
    }

    void aBoatIsDrivenHeldAndStartedAgain() {
        connectBoat();
        WAIT_FOR(shows(panel(), "Fix: 3D") && shows(panel(), "Battery 90 %"));
        QVERIFY(shows(panel(), "MANUAL  ·  0.0 m/s  ·  54."));
        click(askToStart(), "primary");
        WAIT_FOR(boat_->state().targets.size() > 2);
        click(*window_, "hold-all");
        WAIT_FOR(shows(*panel().safetyBar(), "keeping station"));
        QCOMPARE(boat_->state().mode, mavlink::kLoiter);
        boat_->setFaults({.battery_percent = 10});
        WAIT_FOR(shows(panel(), "Low battery"));
        keepPicture(*window_, "hardware");
        boat_->setFaults({});
        WAIT_FOR(!shows(panel(), "Low battery"));
        click(askToStart("start"), "primary");
        WAIT_FOR(!views().notice->isVisible() || !views().notice->text().contains("battery"));
        WAIT_FOR(playback().isOver() && playback().isSettled());
        const World& world = *project().world;
        VERIFY_AT_MOST(playback().snapshot().metrics.back().rmse,
                       0.3 * spreadOf(world.truth->at(world.points, 0)).deviation());
        WAIT_FOR(boat_->state().mode == mavlink::kLoiter);
    }

    void startShowsWhatWillBeDrivenAndTheFailedChecks() {
        makePlan();
        connectBoat();
        boat_->arm(false);
        WAIT_FOR(views().plan->plan() && shows(panel(), "Fix: 3D"));
        emit panel().findChild<RobotCard*>()->requested(RobotCard::Request::Upload);
        WAIT_FOR(views().notice->text().contains("uploaded and read back"));
        QCOMPARE(boat_->state().fence.size(), 7U);
        StartDialog& dialog = askToStart();
        QVERIFY(shows(dialog, "informative") && shows(dialog, "NOT drive the plan"));
        QVERIFY(shows(dialog, "disarmed") &&
                !dialog.findChild<QPushButton*>("primary")->isEnabled());
        keepPicture(dialog, "start");
        boat_->arm(true);
        WAIT_FOR(dialog.findChild<QPushButton*>("primary")->isEnabled());
        QTest::keyClick(&dialog, Qt::Key_Return);
        QTest::qWait(500);
        QVERIFY(!playback().hasMission() && boat_->state().targets.empty());
    }

    void beforeClosingItSaysWhatTheBoatWillDoAndOffersToBringItHome() {
        setSetting("fleet.speed_mps", 40);
        connectBoat();
        WAIT_FOR(shows(panel(), "Fix: 3D"));
        const Point launch = boat_->state().position;
        click(askToStart(), "primary");
        WAIT_FOR(distance(boat_->state().position, launch) > 60);
        click(panel(), "end");
        WAIT_FOR(views().notice->text().contains("it cuts its motors and drifts"));
        setSetting("fleet.budget_m", 800);
        const auto closeWith = [&](const QString& button, const char* words) {
            QTimer user;
            connect(&user, &QTimer::timeout, this, [&] {
                auto* box = panel().findChild<QMessageBox*>();
                user.stop();
                keepPicture(*box, "leaving");
                const QString text = box->text();
                click(*box, button);
                VERIFY_MENTIONS(text.toStdString(), words);
            });
            user.start(0);
            return panel().mayLeaveRobots();
        };
        QVERIFY(!closeWith("stay", "6.5 s after the link is closed"));
        QVERIFY(!closeWith("home", "m from home"));
        WAIT_FOR(distance(boat_->state().position, launch) < 6 && shows(panel(), "waiting"));
        QVERIFY(closeWith("leave", "Robot 1 is at home"));
        boat_->arm(false);
        WAIT_FOR(shows(panel(), "disarmed"));
        QVERIFY(panel().mayLeaveRobots());
    }

    void oneButtonGoesOnAfterTheBudgetIsSpent() {
        setSetting("fleet.budget_m", 150);
        connectBoat();
        WAIT_FOR(shows(panel(), "Fix: 3D"));
        const auto* fresh = panel().findChild<QAbstractButton*>("fresh battery");
        QVERIFY(!fresh->isVisible());
        click(askToStart(), "primary");
        WAIT_FOR(playback().isOver() && playback().isSettled() && fresh->isVisible());
        const Snapshot first = playback().snapshot();
        click(askToStart("fresh battery"), "primary");
        WAIT_FOR(playback().isOver() && playback().isSettled());
        const Snapshot second = playback().snapshot();
        QCOMPARE(second.samples[3].value, first.samples[3].value);
        VERIFY_AT_MOST(300, second.robots[0].track.back().distance_m);
    }

    void aPlansFindingIsShownOnTheMap() {
        Scenario scenario = project().scenario;
        scenario.boundary.push_back({Box{{500200, 6000000}, {500230, 6000030}}.corners(), {}});
        window_->document().edit(scenario, "Test");
        makePlan();
        WAIT_FOR(views().plan->plan() && shows(*views().plan, "A pond or bay of 900 m²"));
        Point shown;
        connect(views().plan, &PlanPanel::placeChosen, this, [&](Point place) { shown = place; });
        click(*views().plan, "show place");
        QCOMPARE(shown, (Point{500215, 6000015}));
    }

    void holdAllWorksWhileADialogIsOpen() {
        connectBoat();
        WAIT_FOR(shows(panel(), "Fix: 3D"));
        Workspace::reveal(views().graph);
        QVERIFY(!window_->findChild<QPushButton*>("hold-all")->visibleRegion().isEmpty());
        QMessageBox dialog(QMessageBox::Question, "Any", "Any question", QMessageBox::Ok,
                           window_.get());
        dialog.open();
        QVERIFY(QTest::qWaitForWindowExposed(&dialog));
        QTest::keyClick(dialog.windowHandle(), Qt::Key_F12);
        WAIT_FOR(boat_->state().mode == mavlink::kLoiter);
        // Through its window, where Qt blocks what a modal dialog forbids.
        auto* copy = dialog.findChild<SafetyBar*>();
        QVERIFY(QTest::qWaitForWindowExposed(copy));
        QTest::mouseClick(copy->windowHandle(), Qt::LeftButton, {},
                          copy->findChild<QPushButton*>("stop-motors")->geometry().center());
        WAIT_FOR(shows(*copy, "motors off"));
        dialog.accept();
        WAIT_FOR(!copy->isVisible());
    }

    void aTallDialogLeavesHoldAllInSight() {
        connectBoat();
        WAIT_FOR(shows(panel(), "Fix: 3D"));
        const auto* hold = window_->findChild<QPushButton*>("hold-all");
        const QRect button(hold->mapToGlobal(QPoint()), hold->size());
        const QRect screen = window_->screen()->availableGeometry();
        QDialog dialog(window_.get());
        dialog.setGeometry(screen);
        dialog.open();
        WAIT_FOR(!dialog.geometry().intersects(button));
        QVERIFY(screen.contains(dialog.geometry()));
    }

    void aPlanKeepsClearOfLandUnlessToldOtherwise() {
        makePlan();
        WAIT_FOR(views().plan->plan());
        const Region& area = project().world->setup.area;
        for (const Waypoint& waypoint : views().plan->plan()->tours.front().route)
            VERIFY_AT_MOST(3.999,
                           distance(waypoint.position, area.nearestEdgePoint(waypoint.position)));
        setSetting("area.clearance_m", 1);
        makePlan();
        WAIT_FOR(views().plan->plan());
        QCOMPARE(views().plan->request().clearance_m, 1.0);
    }

    void itAsksBeforeReplacingAPlansFiles() {
        setSetting("fleet.robots", 2);
        makePlan();
        WAIT_FOR(views().plan->plan());
        folder_.write("team-robot2.plan", "yesterday's");
        for (const auto answer : {QMessageBox::Cancel, QMessageBox::Yes}) {
            QTimer::singleShot(
                0, this, [&] { views().plan->findChild<QMessageBox*>()->button(answer)->click(); });
            views().plan->exportPlan(qt(folder_.path("team.plan")));
            QVERIFY(views().saves->finish());
            QCOMPARE(folder_.read("team-robot2.plan") == "yesterday's",
                     answer == QMessageBox::Cancel);
        }
    }

    void noSaveIsDroppedOrHiddenByALaterAction() {
        playback().step();
        WAIT_FOR(playback().isSettled());
        for (const char* name : {"one.transect", "absent/two.transect", "three.transect"})
            window_->files().saveMission(qt(folder_.path(name)));
        window_->files().open({qt(folder_.path("pond.json"))});
        WAIT_FOR(!views().saves->isBusy() && !window_->files().job().isBusy());
        QVERIFY(std::filesystem::exists(folder_.path("one.transect")));
        QVERIFY(std::filesystem::exists(folder_.path("three.transect")));
        VERIFY_MENTIONS(views().losses->text().toStdString(), "two.transect");
    }

    void anOpenFileIsNotSavedOver() {
        const std::string outline = R"({"type": "Polygon",
            "coordinates": [[[5, 60], [5.002, 60], [5.002, 60.001], [5, 60.001], [5, 60]]]})";
        window_->files().open({qt(folder_.write("lake.geojson", outline).path().string())});
        WAIT_FOR(project().scenario.name == "lake");
        makePlan();
        WAIT_FOR(views().plan->plan());
        views().plan->exportPlan(qt(folder_.path("lake.geojson")));
        QVERIFY(!views().saves->finish());
        QCOMPARE(folder_.read("lake.geojson"), outline);
    }
};

QTEST_MAIN(FieldDayTest)
#include "field_day_test.moc"
