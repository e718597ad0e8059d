// A vehicle's own fence and failsafe, and what Transect says of them.
#include "core/base/text.h"
#include "tests/link/rover_rig.h"

class SafeguardsTest : public QObject, private RoverRig {
    Q_OBJECT

    Point lonLatOf(Point place) { return rover().hull.georeference.leg({}, place).lon_lat; }
    void storeFence(Polygon fence) {
        fence.transform([this](Point place) { return lonLatOf(place); });
        helm().upload({lonLatOf({20, 50}), 2, {{lonLatOf({30, 50})}}, fence});
        pass(15);
        VERIFY_MENTIONS(joined(helm().takeNotices()), "uploaded and read back");
    }
    /// As another station would. Each row is a command, its first parameter and a place.
    void storeItems(const std::vector<std::tuple<int, double, Point>>& rows) {
        const auto send = [this](Message message) {
            voice().hear(message.set("mission_type", kFenceList).frame());
        };
        send(Message(Id::MissionCount, {{"count", real(rows.size())}}));
        int number = 0;
        for (const auto& [command, first, place] : rows)
            send(Message(Id::MissionItemInt, {{"seq", number++},
                                              {"command", command},
                                              {"param1", first},
                                              {"x", 1e7 * lonLatOf(place).y},
                                              {"y", 1e7 * lonLatOf(place).x}}));
    }
    std::string passedCheck(const std::string& subject) {
        for (const Check& check : helm().checks(project_.world->setup, 0)) {
            if (check.subject == subject && check.result == Check::Result::Passed)
                return check.finding;
        }
        return "(not passed)";
    }
    std::string outlook() { return helm().outlook().value_or("(nothing)"); }

private slots:
    void init() { reset(); }

    void theStockCircleIsNamedBeforeStartAndNeverReached() {
        faults().setStockFence(true);
        launch();
        // From 20, 50 to the far corner of the water, at 396, 4.
        for (const char* words : {"reaches 379 m out", "circle of 300 m", "disarms", "to 390 or"})
            VERIFY_MENTIONS(failedChecks(), words);
        helm().follow({{{310, 50}}, {{390, 50}}});
        helm().start();
        pass(170);
        VERIFY_MENTIONS(view().whyStopped(), "its own fence, a circle of 300 m");
        VERIFY_NEAR(boat().position.x, 310, 4);
        QVERIFY(boat().armed);
    }

    void aWideEnoughCircleAndTheLakesOwnFencePass() {
        faults().setStockFence(true);
        faults().parameters["FENCE_RADIUS"] = 390;
        launch();
        storeFence(project_.world->setup.area.parts().front());
        QCOMPARE(failedChecks(), "");
        VERIFY_MENTIONS(passedCheck("fence"), "beyond which it disarms");
    }

    void theCircleMovesWithTheArming() {
        faults().setStockFence(true);
        launch();
        boat().position = {200, 50};
        voice().arm(true);
        pass(3);
        QVERIFY(failedChecks().find("circle") == std::string::npos);
    }

    void aBreachIsBlamedOnTheFence_data() {
        QTest::addColumn<double>("action");
        QTest::addColumn<QString>("words");
        QTest::newRow("disarm") << 5.0 << "its own fence, which disarmed it";
        QTest::newRow("hold") << 2.0 << "its own fence, which has taken over";
    }
    void aBreachIsBlamedOnTheFence() {
        QFETCH(double, action);
        QFETCH(QString, words);
        faults().setStockFence(true);
        faults().parameters["FENCE_ACTION"] = action;
        launch();
        helm().follow({{{300, 50}}});
        helm().start();
        pass(5);
        boat().position = {325, 50};
        pass(20);
        VERIFY_MENTIONS(view().whyStopped(), words.toStdString());
    }

    void aDisarmInsideTheFenceIsNotBlamedOnIt() {
        faults().setStockFence(true);
        launch();
        helm().follow({{{300, 50}}});
        helm().start();
        pass(5);
        voice().arm(false);
        pass(5);
        QCOMPARE(view().whyStopped(), alarmText(Alarm::Disarmed));
    }

    void anotherLakesFenceForbidsStart() {
        launch();
        storeFence({Box{{5000, 0}, {5400, 100}}.corners(), {}});
        VERIFY_MENTIONS(failedChecks(), "may be another lake's");
        helm().start();
        QCOMPARE(movedIn(10), 0.0);
        VERIFY_MENTIONS(view().whyStopped(), "its own fence");
    }

    void aLongFenceIsReadOverAPoorLink() {
        Ring ring = Box{{0, 0}, {200, 100}}.corners();
        std::vector<std::tuple<int, double, Point>> rows;
        for (int corner = 0; corner < 80; ++corner)
            rows.emplace_back(
                MissionItem::kInclusionVertex, 80,
                lerp(ring[corner / 20], ring[(corner / 20 + 1) % 4], corner % 20 / 20.0));
        storeItems(rows);
        faults().setPoorLink(true);
        launch();
        QVERIFY(view().is_being_asked);
        VERIFY_MENTIONS(failedChecks(), "still being read");
        pass(8);
        // 196 by 92 m, of 392 by 92 m less the island with its clearance.
        VERIFY_MENTIONS(failedChecks(), "51 % of the mission's water lies outside its own fence");
    }

    void zonesAreIntersectedUnlessTheVehicleUnitesThem() {
        storeItems({{kInclusionCircle, 250, {0, 50}}, {kInclusionCircle, 250, {400, 50}}});
        launch();
        VERIFY_MENTIONS(failedChecks(), "it lies outside its own fence");
        faults().parameters["FENCE_OPTIONS"] = 2;
        pass(15);
        QCOMPARE(failedChecks(), "");
    }

    void aFenceThatAnotherStationReplacesIsReadAgain() {
        storeItems({{kExclusionCircle, 10, {200, 500}}});
        launch();
        QCOMPARE(failedChecks(), "");
        storeItems({{kExclusionCircle, 10, {200, 50}}});
        pass(40);
        VERIFY_MENTIONS(failedChecks(), "314 m² of the mission's water");
        helm().start();
        pass(2);
        QCOMPARE(view().whyStopped(), "its next leg would cross its own fence");
    }

    void whatItWillDoWhenLeftIsWhatItDoes_data() {
        QTest::addColumn<double>("action");
        QTest::addColumn<QString>("words");
        QTest::addColumn<int>("mode");
        QTest::newRow("nothing") << 0.0 << "keeps station until its battery is flat" << kLoiter;
        QTest::newRow("return") << 1.0 << "armed at 2 m/s, 20 m of it OVER LAND" << kReturnToLaunch;
        QTest::newRow("hold") << 2.0 << "6.5 s after the link is closed, it cuts its motors"
                              << kHold;
        QTest::newRow("loiter") << 6.0 << "closed, it keeps station" << kLoiter;
    }
    void whatItWillDoWhenLeftIsWhatItDoes() {
        QFETCH(double, action);
        QFETCH(QString, words);
        QFETCH(int, mode);
        reset({20, 80});
        faults().parameters["FS_ACTION"] = action;
        launch();
        QCOMPARE(outlook(), "(nothing)");
        helm().follow({{{100, 80}}});
        helm().start();
        pass(60);
        helm().endMission();
        pass(2);
        VERIFY_MENTIONS(outlook(), words.toStdString());
        VERIFY_MENTIONS(outlook(), "m from home");
        faults().silent = true;
        pass(8);
        QCOMPARE(boat().mode, mode);
    }

    void aBoatWithItsMotorsOffOrDisarmedIsLeftAsItIs() {
        faults().parameters["FS_ACTION"] = 1;
        setOff();
        helm().stopMotors();
        pass(2);
        VERIFY_MENTIONS(outlook(), "go on drifting");
        faults().parameters["FS_OPTIONS"] = 1;
        pass(10);
        VERIFY_MENTIONS(outlook(), "drives straight");
        voice().arm(false);
        pass(1);
        QCOMPARE(outlook(), "(nothing)");
    }

    void theFailsafeIsSpeltOutBeforeStart() {
        launch();
        VERIFY_MENTIONS(passedCheck("failsafe"), "6.5 s after the link is lost or closed, it cuts");
        faults().parameters["FS_ACTION"] = 1;
        pass(10);
        VERIFY_MENTIONS(failedChecks(), "% of the area is over land");
        Scenario open_water = project_.scenario;
        open_water.keep_outs.clear();
        project_ = loadProject(open_water);
        VERIFY_MENTIONS(passedCheck("failsafe"), "drives straight to where it was armed");
    }

    void aVehicleThatWantsSignaturesIsNamedForIt() {
        faults().signs = true;
        launch();
        VERIFY_MENTIONS(failedChecks(), "signs its messages");
        helm().start();
        pass(7);
        VERIFY_MENTIONS(view().whyStopped(), "signs its messages");
    }
};

QTEST_GUILESS_MAIN(SafeguardsTest)
#include "safeguards_test.moc"
