// The safety rules against the practice boat's ArduPilot, on a clock that the test turns.
#include <set>

#include "app/link/practice/voice.h"
#include "core/io/project/scenario_file.h"
#include "core/link/helm.h"
#include "core/link/mavlink/session.h"
#include "core/protocol/ardupilot.h"
#include "core/workflow/project.h"
#include "tests/support.h"

using namespace transect::mavlink;

namespace {

constexpr const char* kLake = R"({"format": 1,
    "fleet": {"starts": [[20, 50]], "hit_radius_m": 2.5, "speed_mps": 2},
    "area": {"boundary": [[0, 0], [400, 0], [400, 100], [0, 100]], "clearance_m": 4,
             "keep_outs": [[[40, 70], [60, 70], [60, 90], [40, 90]]]}})";

struct Radio final : Carrier {
    void poll(double /*now_s*/) override {}
    void write(std::string_view bytes) override { up.emplace_back(bytes); }
    LinkStatus status() const override { return {.open = true}; }

    std::vector<std::string> up;
    std::vector<std::string> down;
};

}  // namespace

class RoverTest : public QObject {
    Q_OBJECT

    void launch(const std::string& options = {}) {
        const LinkAddress address =
            LinkAddress::parse("mavlink:serial://none?origin=5,60" + options);
        helm_ = std::make_unique<Helm>(address, [this] { return hull_->time_s; });
        auto session = std::make_unique<Session>(address, *helm_, radio_);
        session_ = session.get();
        helm_->attach(std::move(session));
        pass(5);
        helm_->beginMission(project_.world, 0, 0);
        helm_->follow({{{390, 50}}});
    }
    void setOff(const std::string& options = {}) {
        launch(options);
        helm_->start();
        pass(10);
    }

    void pass(double seconds) {
        constexpr double kStepS = 0.0201;
        for (const double end_s = hull_->time_s + seconds; hull_->time_s < end_s; ++steps_) {
            hull_->advance(kStepS);
            for (const std::string& bytes : std::exchange(radio_->up, {})) {
                if (!faults().silent && !faults().deaf) voice_->hear(bytes);
            }
            // The sounder pings once a second, and positions come five times as often.
            if (steps_ % 50 == 0) ping_ = depth_(boat().position);
            if (steps_ % 10 == 0) voice_->speak(ping_);
            voice_->tick();
            for (const std::string& bytes : std::exchange(radio_->down, {})) {
                if (!faults().silent && !is_mute_) session_->receive(bytes);
            }
            helm_->tick(kInfinity);
            for (const Alarm alarm : view().alarms) raised_.insert(alarm);
        }
    }
    double movedIn(double seconds) {
        const Point before = boat().position;
        pass(seconds);
        return distance(before, boat().position);
    }
    std::string failedChecks() {
        std::string text;
        for (const Check& check : helm_->checks(project_.world->setup)) {
            if (check.result != Check::Result::Passed)
                text += check.subject + ": " + check.finding + "; ";
        }
        return text;
    }
    std::vector<Sample> samples() {
        Report report;
        helm_->report(report, true);
        return report.samples;
    }
    BoatState& boat() { return hull_->state; }
    BoatFaults& faults() { return hull_->faults; }
    HelmView view() { return helm_->view(); }

    Project project_;
    std::optional<practice::Hull> hull_;
    std::shared_ptr<Radio> radio_;
    std::unique_ptr<practice::Voice> voice_;
    std::unique_ptr<Helm> helm_;
    Session* session_ = nullptr;
    std::function<double(Point)> depth_;
    double ping_ = 0;
    int steps_ = 0;
    /// It hears, but is not heard.
    bool is_mute_ = false;
    std::set<Alarm> raised_;

private slots:
    void init() {
        project_ = loadProject(parseScenario(kLake));
        hull_.emplace(practice::Hull{
            .georeference = {{}, LinkAddress::parse("mavlink:serial://none?origin=5,60")},
            .state = {{20, 50}},
            .speed_mps = 5});
        radio_ = std::make_shared<Radio>();
        voice_ = practice::mavlinkVoice(
            *hull_, [this](const std::string& bytes) { radio_->down.push_back(bytes); });
        depth_ = [](Point p) { return 5 + p.x / 100; };
        steps_ = 0;
        is_mute_ = false;
        raised_.clear();
    }

    void itDrivesAtTheScenariosSpeed() {
        setOff();
        VERIFY_NEAR(movedIn(10), 20, 0.1);
        VERIFY_NEAR(*view().speed_mps, 2, 0.02);
        QVERIFY(raised_.empty());
    }

    void aDisarmedBoatIsNotStarted() {
        voice_->arm(false);
        launch();
        VERIFY_MENTIONS(failedChecks(), "disarmed");
        VERIFY_REFUSED(helm_->start(), "disarmed");
        pass(5);
        voice_->arm(true);
        QCOMPARE(movedIn(20), 0.0);
        QCOMPARE(boat().mode, kManual);
    }

    void aDisarmEndsTheCommand_data() {
        QTest::addColumn<double>("disarmed_s");
        QTest::newRow("for a while") << 10.0;
        QTest::newRow("between two heartbeats") << 0.0;
    }
    void aDisarmEndsTheCommand() {
        QFETCH(double, disarmed_s);
        setOff();
        voice_->arm(false);
        pass(disarmed_s);
        voice_->arm(true);
        pass(40);
        QVERIFY(boat().mode == kHold && view().stopped_by == Alarm::Disarmed);
        VERIFY_AT_MOST(movedIn(10), 0.01);
        helm_->start();
        VERIFY_AT_MOST(15, movedIn(10));
    }

    void aBoatDisarmedOnStationDoesNotDriveBackThere() {
        setOff();
        helm_->hold();
        pass(5);
        voice_->arm(false);
        pass(30);
        boat().position = {5, 5};
        voice_->arm(true);
        VERIFY_AT_MOST(movedIn(10), 0.01);
    }

    void aRefusedGuidedIsGivenUp() {
        launch();
        helm_->start();
        faults().estimate_failed = true;
        session_->goTo({.lon_lat = {5.001, 60}});
        pass(3);
        QVERIFY(raised_.contains(Alarm::CommandRefused) && view().activity == Activity::Waiting);
        faults().estimate_failed = false;
        QCOMPARE(movedIn(30), 0.0);
        QCOMPARE(boat().mode, kManual);
    }

    void anUnansweredGuidedIsGivenUp() {
        faults().failsafe_on = false;
        launch();
        faults().deaf = true;
        helm_->start();
        pass(6);
        QVERIFY(view().stopped_by == Alarm::CommandUnanswered);
        faults().deaf = false;
        pass(30);
        QCOMPARE(boat().mode, kManual);
    }

    void anOldHoldDoesNotTakeABoatFromItsPilot() {
        faults().failsafe_on = false;
        launch();
        faults().silent = true;
        helm_->start();
        pass(60);
        faults().silent = false;
        pass(10);
        QCOMPARE(boat().mode, kManual);
    }

    void holdKeepsStationInACurrent() {
        faults().current_mps = {0, -0.5};
        boat().position.y += 2.5;
        setOff();
        helm_->hold();
        QVERIFY(view().halt == Halt::Unconfirmed);
        VERIFY_AT_MOST(movedIn(60), 3);
        QVERIFY(boat().mode == kLoiter && view().halt == Halt::KeepingStation);
    }

    void stopMotorsLetsItCoast() {
        setOff();
        helm_->stopMotors();
        VERIFY_NEAR(movedIn(40), 10, 2);
        helm_->endMission();
        pass(2);
        QVERIFY(boat().mode == kHold && view().halt == Halt::MotorsOff);
    }

    void aFailedEstimateCutsTheMotorsUntilItIsBack() {
        setOff();
        faults().estimate_failed = true;
        pass(2);
        QVERIFY(view().stopped_by == Alarm::EstimateFailed && view().halt == Halt::MotorsOff);
        VERIFY_REFUSED(helm_->start(), "EKF");
        faults().estimate_failed = false;
        pass(2);
        QVERIFY(view().halt == Halt::KeepingStation);
    }

    void aBoatThatIsNotHeardIsLeftToItsFailsafe() {
        setOff();
        is_mute_ = true;
        pass(5);
        QCOMPARE(boat().mode, kLoiter);
        QVERIFY(view().halt == Halt::Unconfirmed);
        pass(6);
        QCOMPARE(boat().mode, kHold);
        is_mute_ = false;
        pass(10);
        QCOMPARE(boat().mode, kHold);
        QVERIFY(view().alarms == std::vector{Alarm::Failsafe});
    }

    void aBoatOutOfReachIsNotCalledStopped() {
        faults().failsafe_on = false;
        setOff();
        faults().silent = true;
        VERIFY_AT_MOST(80, movedIn(42));
        QVERIFY(view().halt == Halt::Unconfirmed && view().isHoldOverdue());
        faults().silent = false;
        pass(2);
        QVERIFY(view().halt == Halt::KeepingStation);
        QVERIFY(raised_ == std::set{Alarm::LinkLost});
    }

    void theFailsafeIsNotBlamedOnThePilot() {
        setOff();
        faults().deaf = true;
        pass(10);
        QVERIFY(view().stopped_by == Alarm::Failsafe && view().halt == Halt::InFailsafe);
        QVERIFY(!raised_.contains(Alarm::PilotInControl));
    }

    void thePilotKeepsTheBoat() {
        setOff();
        voice_->switchMode(kManual);
        pass(2);
        helm_->endMission();
        pass(20);
        QVERIFY(view().stopped_by == Alarm::PilotInControl && view().halt == Halt::InOtherHands);
        QCOMPARE(boat().mode, kManual);
    }

    void aStallHoldsIt() {
        setOff();
        faults().fouled = true;
        pass(14);
        QVERIFY(view().activity == Activity::Surveying);
        pass(16);
        QVERIFY(view().stopped_by == Alarm::Stalled);
    }

    void shallowWaterHoldsItAndItMayLeaveAgain() {
        depth_ = [](Point p) { return p.x < 60 ? 3 + p.x / 100 : 0.4 + p.x / 1e4; };
        setOff();
        pass(30);
        QVERIFY(view().stopped_by == Alarm::ShallowWater);
        VERIFY_AT_MOST(boat().position.x, 70);
        VERIFY_MENTIONS(failedChecks(), "depth");
        helm_->returnHome();
        pass(40);
        VERIFY_AT_MOST(distance(boat().position, {20, 50}), 3);
    }

    void oneFalseEchoStopsNothing() {
        setOff();
        ping_ = 0.2;
        pass(10);
        QVERIFY(raised_.empty());
    }

    void aBatteryWithNoPercentageIsJudgedByItsVoltage() {
        faults().battery_percent = -1;
        setOff();
        faults().voltage = 12.9;
        pass(2);
        faults().voltage = 14;
        pass(10);
        QVERIFY(raised_.empty());
        faults().voltage = 12.9;
        pass(7);
        QVERIFY(view().stopped_by == Alarm::LowBattery);
    }

    void aVoltageThatFitsTwoPacksFailsItsCheck() {
        faults().battery_percent = -1;
        faults().voltage = 12.4;
        launch();
        VERIFY_MENTIONS(failedChecks(), "min_voltage");
    }

    void theChecksNameWhatIsWrong() {
        faults().failsafe_on = false;
        launch("&value=salinity");
        for (const char* words : {"fence: it has no fence", "FS_GCS_ENABLE", "sensor: no readings"})
            VERIFY_MENTIONS(failedChecks(), words);
    }

    void anotherSystemIdIsUsedAndChecked() {
        launch("&source_system=200");
        VERIFY_MENTIONS(failedChecks(), "listens for system 255");
        helm_->hold();
        QCOMPARE(readFrame(radio_->up.back()).message->system, 200);
    }

    void aRudderBoatIsNotTurnedIntoAnIsland() {
        faults().turn_radius_m = 3;
        boat().position = {50, 66};
        boat().heading = kPi / 2;
        launch();
        helm_->follow({{{50, 10}}});
        VERIFY_MENTIONS(failedChecks(), "no room to turn");
        helm_->start();
        QCOMPARE(movedIn(10), 0.0);
        QVERIFY(view().stopped_by == Alarm::NoTurningRoom);
        boat().heading = -kPi / 3;
        pass(1);
        helm_->start();
        pass(40);
        VERIFY_AT_MOST(distance(boat().position, {50, 10}), 3);
    }

    void aBoatThatPivotsNeedsNoRoom() {
        boat().position = {50, 66};
        boat().heading = kPi / 2;
        setOff();
        QVERIFY(view().activity == Activity::Surveying);
    }

    void itResumesFromJustOutside() {
        setOff();
        boat().position = {100, -6};
        pass(2);
        QVERIFY(view().stopped_by == Alarm::OutsideFence);
        boat().position = {100, -6};
        helm_->start();
        pass(20);
        QVERIFY(view().activity == Activity::Surveying && boat().position.y > 4);
        boat().position.y = -1;
        pass(1);
        QVERIFY(view().stopped_by == Alarm::OutsideFence);
    }

    void onePingIsOneSample() {
        setOff();
        pass(90);
        VERIFY_NEAR(real(samples().size()), 100, 2);
    }

    void aFlatBedKeepsItsEqualPings() {
        depth_ = [](Point p) { return 5 + std::min(p.x, 60.0) / 100; };
        setOff();
        pass(90);
        VERIFY_NEAR(real(samples().size()), 100, 2);
    }

    void atSitesItRecordsOnlyAtRest() {
        Scenario scenario = project_.scenario;
        scenario.settings["sensor.mode"] = std::string("at_sites");
        project_ = loadProject(scenario);
        launch();
        const Path sites{{60, 50}, {100, 30}};
        helm_->follow({{sites[0], 3}, {sites[1], 3}, {{140, 30}}});
        helm_->start();
        pass(100);
        const std::vector<Sample> taken = samples();
        QCOMPARE(taken.size(), 6U);
        for (std::size_t i = 0; i < taken.size(); ++i)
            VERIFY_AT_MOST(distance(taken[i].position, sites[i / 3]), 0.1);
    }

    void aFenceThatDoesNotFitStopsTheUpload() {
        launch();
        helm_->upload({{5, 60}, 2, {{{5.001, 60}}}, {Ring(100, Point{5, 60}), {}}});
        pass(5);
        VERIFY_MENTIONS(helm_->takeNotices().back(), "refused the fence");
        QVERIFY(boat().mission.empty() && !view().vehicle.has_plan);
    }
};

QTEST_GUILESS_MAIN(RoverTest)
#include "rover_test.moc"
