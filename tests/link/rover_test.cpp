// The safety rules against the practice boat's ArduPilot, on a clock that the test turns.
#include "app/link/practice/mission_store.h"
#include "core/protocol/mission_upload.h"
#include "tests/link/rover_rig.h"

class RoverTest : public QObject, private RoverRig {
    Q_OBJECT

private slots:
    void init() { reset(); }

    void itDrivesAtTheScenariosSpeed() {
        setOff();
        VERIFY_NEAR(movedIn(10), 20, 0.1);
        VERIFY_NEAR(*view().speed_mps, 2, 0.02);
        QVERIFY(raised_.empty());
    }

    void aDisarmedBoatIsNotStarted() {
        voice().arm(false);
        launch();
        VERIFY_MENTIONS(failedChecks(), "disarmed");
        VERIFY_REFUSED(helm().start(), "disarmed");
        pass(5);
        voice().arm(true);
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
        voice().arm(false);
        pass(disarmed_s);
        voice().arm(true);
        pass(40);
        QVERIFY(boat().mode == kHold && view().stopped_by == Alarm::Disarmed);
        VERIFY_AT_MOST(movedIn(10), 0.01);
        helm().start();
        VERIFY_AT_MOST(15, movedIn(10));
    }

    void aBoatDisarmedOnStationDoesNotDriveBackThere() {
        setOff();
        helm().hold();
        pass(5);
        voice().arm(false);
        pass(30);
        boat().position = {5, 5};
        voice().arm(true);
        VERIFY_AT_MOST(movedIn(10), 0.01);
    }

    void aRefusedGuidedIsGivenUp() {
        launch();
        helm().start();
        faults().estimate_failed = true;
        rover().session->goTo({.lon_lat = {5.001, 60}});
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
        helm().start();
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
        helm().start();
        pass(60);
        faults().silent = false;
        pass(10);
        QCOMPARE(boat().mode, kManual);
    }

    void holdKeepsStationInACurrent() {
        faults().current_mps = {0, -0.5};
        boat().position.y += 2.5;
        setOff();
        helm().hold();
        QVERIFY(view().halt == Halt::Unconfirmed);
        VERIFY_AT_MOST(movedIn(60), 3);
        QVERIFY(boat().mode == kLoiter && view().halt == Halt::KeepingStation);
    }

    void stopMotorsLetsItCoast() {
        setOff();
        helm().stopMotors();
        VERIFY_NEAR(movedIn(40), 10, 2);
        helm().endMission();
        pass(2);
        QVERIFY(boat().mode == kHold && view().halt == Halt::MotorsOff);
    }

    void aFailedEstimateCutsTheMotorsUntilItIsBack() {
        setOff();
        faults().estimate_failed = true;
        pass(2);
        QVERIFY(view().stopped_by == Alarm::EstimateFailed && view().halt == Halt::MotorsOff);
        VERIFY_REFUSED(helm().start(), "EKF");
        faults().estimate_failed = false;
        pass(2);
        QVERIFY(view().halt == Halt::KeepingStation);
    }

    void aBoatThatIsNotHeardIsLeftToItsFailsafe() {
        setOff();
        rover().is_mute = true;
        pass(5);
        QCOMPARE(boat().mode, kLoiter);
        QVERIFY(view().halt == Halt::Unconfirmed);
        pass(6);
        QCOMPARE(boat().mode, kHold);
        rover().is_mute = false;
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
        voice().switchMode(kManual);
        pass(2);
        helm().endMission();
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
        rover().depth = [](Point p) { return p.x < 60 ? 3 + p.x / 100 : 0.4 + p.x / 1e4; };
        setOff();
        pass(30);
        QVERIFY(view().stopped_by == Alarm::ShallowWater);
        VERIFY_AT_MOST(boat().position.x, 70);
        VERIFY_MENTIONS(failedChecks(), "depth");
        helm().returnHome();
        pass(40);
        VERIFY_AT_MOST(distance(boat().position, {20, 50}), 3);
    }

    void itStopsAfloatOnABeach_data() {
        QTest::addColumn<double>("least_range_m");
        QTest::addColumn<bool>("is_link_poor");
        QTest::newRow("a usual sounder") << 0.5 << false;
        QTest::newRow("over a poor link") << 0.5 << true;
        QTest::newRow("a sounder that is blind above the alarm") << 1.0 << false;
    }
    void itStopsAfloatOnABeach() {
        QFETCH(double, least_range_m);
        QFETCH(bool, is_link_poor);
        faults().least_range_m = least_range_m;
        faults().setPoorLink(is_link_poor);
        rover().depth = [](Point p) { return (100 - p.x) / 10; };
        setOff();
        pass(45);
        VERIFY_MENTIONS(view().whyStopped(), "falling fast");
        VERIFY_NEAR(rover().depth(boat().position), 0.85, 0.35);
        helm().returnHome();
        pass(45);
        VERIFY_AT_MOST(distance(boat().position, {20, 50}), 3);
    }

    void pingsUnderTheLeastRangeRaiseTheAlarmButAreNoSamples() {
        faults().least_range_m = 0.5;
        rover().depth = [](Point p) { return p.x < 60 ? 3 + p.x / 100 : 0.4 + p.x / 1e4; };
        setOff();
        pass(16);
        QVERIFY(view().stopped_by == Alarm::ShallowWater);
        for (const Sample& sample : samples()) VERIFY_AT_MOST(3, sample.value);
    }

    void aBankThatLevelsOffAndWavesStopNothing() {
        Random waves(1);
        rover().depth = [&](Point p) {
            return std::max({8 - p.x / 10, 2 - (p.x - 60) / 100, 1.0}) + 0.04 * waves.normal();
        };
        setOff();
        pass(150);
        QVERIFY(raised_.empty());
    }

    void oneFalseEchoStopsNothing() {
        setOff();
        rover().ping = 0.2;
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
        helm().hold();
        QCOMPARE(readFrame(rover().port->written.back()).message->system, 200);
    }

    void aRudderBoatIsNotTurnedIntoAnIsland() {
        faults().turn_radius_m = 3;
        boat().position = {50, 66};
        boat().heading = kPi / 2;
        launch();
        helm().follow({{{50, 10}}});
        VERIFY_MENTIONS(failedChecks(), "no room to turn");
        helm().start();
        QCOMPARE(movedIn(10), 0.0);
        QVERIFY(view().stopped_by == Alarm::NoTurningRoom);
        boat().heading = -kPi / 3;
        pass(1);
        helm().start();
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
        helm().start();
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
        rover().depth = [](Point p) { return 5 + std::min(p.x, 60.0) / 100; };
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
        helm().follow({{sites[0], 3}, {sites[1], 3}, {{140, 30}}});
        helm().start();
        pass(100);
        const std::vector<Sample> taken = samples();
        QCOMPARE(taken.size(), 6U);
        for (std::size_t i = 0; i < taken.size(); ++i)
            VERIFY_AT_MOST(distance(taken[i].position, sites[i / 3]), 0.1);
    }

    void anUploadOutlastsAGapInTheRadioWhereverItFalls() {
        constexpr int kLostInARow = 6;
        const AutopilotMission mission{{5, 60}, 2, {{{5.001, 60}}, {{5.002, 60}}}};
        for (int first_lost = 0; first_lost < 12; ++first_lost) {
            reset();
            practice::MissionStore store;
            MissionUpload upload = MissionUpload::ofRoute(mission);
            int sent = 0;
            for (double now_s = 0; upload.outcome().empty(); now_s += 0.1) {
                const std::optional<Message> message = upload.due(now_s);
                if (!message) continue;
                const int since_first_lost = sent++ - first_lost;
                if (since_first_lost >= 0 && since_first_lost < kLostInARow) continue;
                for (const Message& reply : store.answer(*message, rover().hull))
                    upload.take(reply);
                if (message->id() == Id::CommandLong)
                    upload.take(Message(Id::CommandAck, {{"command", kSetMissionItem}}));
            }
            QVERIFY2(upload.succeeded(), upload.outcome().c_str());
            QCOMPARE(boat().mission.size(), 3U);
        }
    }

    /// ArduPilot gives no count while it lacks an item, but asks for that item again.
    void anUploadSendsTheLastItemWhenItIsAskedForLate() {
        MissionUpload upload = MissionUpload::ofFence({.fence = {Ring(3, Point{5, 60}), {}}});
        const Message request(Id::MissionRequest, {{"seq", 2}, {"mission_type", kFenceList}});
        upload.take(request);
        double now_s = 0;
        while (upload.due(now_s).value().id() != Id::MissionRequestList) now_s += 1;
        upload.take(request);
        const Message answer = upload.due(now_s).value();
        QVERIFY(answer.id() == Id::MissionItemInt && answer["seq"] == 2);
    }

    void aFenceThatDoesNotFitStopsTheUpload() {
        launch();
        helm().upload({{5, 60}, 2, {{{5.001, 60}}}, {Ring(100, Point{5, 60}), {}}});
        pass(5);
        VERIFY_MENTIONS(helm().takeNotices().back(), "refused the fence");
        QVERIFY(boat().mission.empty() && !view().vehicle.has_plan);
    }
};

QTEST_GUILESS_MAIN(RoverTest)
#include "rover_test.moc"
