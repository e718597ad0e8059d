// What a real radio, and what else is on it, does to the link with a boat.
#include "core/base/text.h"
#include "tests/link/rover_rig.h"

class RadioTest : public QObject, private RoverRig {
    Q_OBJECT

    static Message messageOf(const std::string& frame) { return *readFrame(frame).message; }

    /// The last heartbeats before the boat was started.
    std::vector<Message> setOffKeepingHeartbeats() {
        std::vector<Message> heartbeats;
        rover().passes = [&](const std::string& frame) {
            if (messageOf(frame).id() == Id::Heartbeat) heartbeats.push_back(messageOf(frame));
            return true;
        };
        launch();
        rover().passes = [](const std::string&) { return true; };
        helm().start();
        pass(0.8);
        return {heartbeats.end() - 2, heartbeats.end()};
    }
    /// As a router would that numbers all that it passes on.
    void deliverAsNewest(std::vector<Message> messages) {
        rover().passes = [&](const std::string& frame) {
            for (Message& message : std::exchange(messages, {})) {
                message.sequence = messageOf(frame).sequence;
                rover().session->receive(message.frame());
            }
            return true;
        };
        pass(0.1);
        rover().passes = [](const std::string&) { return true; };
    }
    void addTwin(Point position, double older_by_s) {
        Rover& twin = rovers_.emplace_back(position, 1);
        twin.hull.time_s = older_by_s;
        twin.port = rover().port;
        twin.session = rover().session;
    }
    double positionsASecond() {
        const std::size_t before = view().positions;
        pass(10);
        return real(view().positions - before) / 10;
    }

private slots:
    void init() { reset(); }

    void thePoorLinkLosesDelaysAndReorders() {
        practice::Hull& hull = rover().hull;
        hull.faults.setPoorLink(true);
        std::vector<int> arrived;
        for (int sent = 0; sent < 2000; ++sent) {
            hull.time_s = 0.01 * sent;
            rover().downlink.send(std::to_string(sent));
            for (const std::string& text : rover().downlink.receive()) {
                arrived.push_back(std::stoi(text));
                VERIFY_NEAR(0.01 * (sent - arrived.back()), 0.2, 0.111);
            }
        }
        VERIFY_NEAR(real(arrived.size()) / 2000, 0.85, 0.03);
        QVERIFY(!std::ranges::is_sorted(arrived));
    }

    void overAPoorLinkOnePingIsOneSampleAndNothingAlarms() {
        for (int seed = 0; seed < 4; ++seed) {
            reset({20, 50}, seed);
            faults().setPoorLink(true);
            setOff();
            samples();
            pass(60);
            const std::vector<Sample> taken = samples();
            VERIFY_NEAR(real(taken.size()), 60, 1);
            for (const Sample& sample : taken)
                VERIFY_NEAR(sample.position.x, 100 * (sample.value - 5), 1);
            QVERIFY(view().activity == Activity::Surveying && !view().stopped_by);
        }
    }

    void holdAndStartNeverLookLikeThePilotOverAPoorLink() {
        faults().setPoorLink(true);
        setOff();
        for (int round = 0; round < 150; ++round) {
            helm().hold();
            pass(0.1 + 0.3 * (round % 7));
            helm().start();
            pass(0.1 + 0.4 * (round % 5));
        }
        QVERIFY(!raised_.contains(Alarm::PilotInControl));
    }

    void heartbeatsThatWereOvertakenAreNotThePilot() {
        for (const Message& heartbeat : setOffKeepingHeartbeats())
            rover().session->receive(heartbeat.frame());
        pass(5);
        QVERIFY(raised_.empty() && view().activity == Activity::Surveying);
    }

    void oneLateHeartbeatIsNotThePilotWhateverItsNumber() {
        deliverAsNewest({setOffKeepingHeartbeats().back()});
        pass(5);
        QVERIFY(raised_.empty() && view().activity == Activity::Surveying);
    }

    void aBoatThatWasLetGoInErrorIsNotLeftInGuided() {
        deliverAsNewest(setOffKeepingHeartbeats());
        pass(2);
        QVERIFY(boat().mode == kLoiter && view().halt == Halt::KeepingStation);
    }

    void anAlarmDoesNotTakeTheBoatFromAPilotWhoHasJustTakenIt() {
        setOff();
        voice().switchMode(kManual);
        while (view().link.mode != "MANUAL") pass(0.01);
        helm().standDown();
        pass(5);
        QCOMPARE(boat().mode, kManual);
    }

    void aTargetThatComesLateIsPutRight() {
        setOff();
        helm().follow({{{100, 20}}});
        pass(2);
        boat().target = {390, 50};
        pass(2);
        VERIFY_AT_MOST(distance(*boat().target, {100, 20}), 0.1);
    }

    void afterARestartPositionsComeAsOftenAsBefore() {
        setOff();
        for (const double wait_s : {0.0, 0.7, 1.4, 2.1, 2.8, 3.5}) {
            pass(wait_s);
            voice().reboot();
            pass(4);
            VERIFY_NEAR(positionsASecond(), 5, 0.2);
        }
    }

    void aBoatThatACrashLeftUnderWayIsNamed() {
        setOff();
        helms_.clear();
        link(rover());
        pass(2);
        VERIFY_MENTIONS(joined(view().link.cautions), "drives on to its last target");
        helm().hold();
        pass(2);
        QVERIFY(view().link.cautions.empty() && boat().mode == kLoiter);
    }

    void positionsThatStaySlowAreReported() {
        setOff();
        faults().deaf = true;
        voice().reboot();
        pass(10);
        VERIFY_MENTIONS(joined(view().link.cautions), "once a second");
        faults().deaf = false;
        pass(15);
        VERIFY_NEAR(positionsASecond(), 5, 0.2);
        QVERIFY(view().link.cautions.empty());
    }

    void twoVehiclesWithOneIdAreRefused_data() {
        QTest::addColumn<double>("apart_m");
        QTest::addColumn<double>("older_by_s");
        QTest::newRow("far apart") << 30.0 << 100.0;
        QTest::newRow("side by side, switched on together") << 1.5 << 0.3;
        QTest::newRow("two simulators at one place") << 0.0 << 20.0;
    }
    void twoVehiclesWithOneIdAreRefused() {
        QFETCH(double, apart_m);
        QFETCH(double, older_by_s);
        link(rover());
        addTwin({20, 50 - apart_m}, older_by_s);
        pass(2);
        helm().beginMission(project_.world, 0, 0);
        helm().follow({{{390, 50}}});
        VERIFY_MENTIONS(view().link.problem, "both system 1");
        VERIFY_REFUSED(helm().start(), "both system 1");
        pass(10);
        QVERIFY(boat(0).targets.empty() && boat(1).targets.empty() && samples().empty());
        rovers_.pop_back();
        pass(10);
        helm().start();
        VERIFY_AT_MOST(15, movedIn(10));
    }

    void aTwinThatIsSwitchedOnLaterStopsTheBoat() {
        setOff();
        addTwin({20, 20}, 0);
        rover(1).voice->reboot();
        pass(6);
        VERIFY_MENTIONS(view().link.problem, "both system 1");
        QVERIFY(view().activity == Activity::Waiting);
        VERIFY_AT_MOST(movedIn(10), 0.5);
    }

    void aNoisyFixIsNoTwin() {
        TwinWatch watch;
        Random random(1);
        for (int step = 1; step < 20'000; ++step) {
            const Message position(Id::GlobalPositionInt, {{"time_boot_ms", 200 * step},
                                                           {"lat", 200 * random.normal()},
                                                           {"lon", 200 * random.normal()}});
            watch.take(position, 0.2 * step);
            QVERIFY(!watch.hearsTwo());
        }
    }
};

QTEST_GUILESS_MAIN(RadioTest)
#include "radio_test.moc"
