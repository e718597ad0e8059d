// The safety rules against ArduPilot Rover's own simulator, in real time. TRANSECT_ARDUROVER names
// its program. It listens on every interface, so `./dev trial ardupilot` gives it a network
// namespace of its own.
#include <QNetworkInterface>

#include "app/link/live_mission.h"
#include "core/geo/point_index.h"
#include "core/io/plans/plan_files.h"
#include "core/workflow/planning.h"
#include "tests/trial/simulator.h"

using namespace transect::mavlink;

#define WITHIN(seconds, condition) \
    QVERIFY2(QTest::qWaitFor([&] { return condition; }, 1000 * (seconds)), news().c_str())

class ArdupilotTrial : public QObject {
    Q_OBJECT

    /// A lake of 160 by 240 m, with home near its southern end.
    Project lake(const std::vector<Ring>& islands) const {
        Scenario scenario{.crs = "EPSG:4326"};
        scenario.boundary = {{boat_->frame.toSource(Box{{-80, -40}, {80, 200}}.corners()), {}}};
        for (const Ring& island : islands)
            scenario.keep_outs.push_back(boat_->frame.toSource(island));
        return loadProject(scenario);
    }
    void launch(const std::string& parameters = {}, const std::vector<Ring>& islands = {},
                const std::string& options = {}) {
        boat_.emplace(qEnvironmentVariable("TRANSECT_ARDUROVER"), "motorboat", parameters);
        awaitEstimate(*boat_);
        connectTo(*boat_, options);
        mission_.emplace(station_, liveProject(lake(islands), *station_, 0));
    }
    void awaitEstimate(Simulator& boat) {
        REQUIRE(
            QTest::qWaitFor([&] { return !boat.track.empty() && boat.speed_mps < 0.03; }, 180'000));
        boat.setParameter("SIM_SPEEDUP", 1);
        QTest::qWait(1000);
        boat.countFrom(*boat_);
    }
    void connectTo(Simulator& boat, const std::string& options = {}) {
        boat.arm(true);
        station_->connect(LinkAddress::parse(
            fmt::format("mavlink:udpout://127.0.0.1:{}?{}", boat.radioPort(), options)));
        const auto isReady = [this] {
            const HelmView last = station_->views().back();
            return last.fix && last.vehicle.armed == true && !std::isnan(last.reading) &&
                   !last.is_being_asked;
        };
        WITHIN(20, isReady());
    }
    void launchSecond(double north_m, const std::string& parameters = {}) {
        second_.emplace(qEnvironmentVariable("TRANSECT_ARDUROVER"), "motorboat", parameters, 1,
                        north_m);
        awaitEstimate(*second_);
    }
    void setGps(bool is_on) {
        boat_->setParameter("SIM_GPS_DISABLE", is_on ? 0 : 1);
        boat_->setParameter("SIM_GPS1_ENABLE", is_on ? 1 : 0);
    }
    void headFor(Point goal, int samples = 0, int robot = 0) {
        const Point place = mission_->project().frame().toLocal(boat_->frame.toSource(goal));
        station_->withHelms([&](const Station::Helms& helms) {
            helms[robot]->follow({{place, samples}});
        });
    }
    /// Steps the mission's algorithm until it ends, or until `is_cut_off`.
    Snapshot drive(const Snapshot* past, const std::function<bool()>& is_cut_off) {
        const std::unique_ptr<Engine> engine = mission_->engineMaker()({.past = past});
        station_->startAll();
        for (const Stopwatch clock; !engine->finished() && !is_cut_off(); QTest::qWait(20)) {
            REQUIRE(clock.seconds() < 400);
            engine->step();
        }
        return engine->snapshot();
    }
    void setOff(const std::string& parameters = {}, const std::string& options = {}) {
        launch(parameters, {}, options);
        if (QTest::currentTestFailed()) return;
        headFor({0, 190});
        station_->startAll();
        WITHIN(30, boat_->position.y > 15);
    }
    double movedIn(int seconds) {
        const Point before = boat_->position;
        QTest::qWait(1000 * seconds);
        return distance(before, boat_->position);
    }
    static double shown(const char* what, double figure) {
        qInfo("%s: %.2f", what, figure);
        return figure;
    }
    std::string failedChecks() {
        std::string text;
        const std::vector<Check> checks =
            station_->checks(mission_->project().world->setup).front();
        for (const Check& check : checks) {
            if (check.result != Check::Result::Passed) text += check.finding + "; ";
        }
        return text;
    }
    const std::string& news() {
        for (const std::string& text : station_->takeNews()) news_ += text + "\n";
        return news_;
    }
    bool hasTold(const char* words) { return news().find(words) != std::string::npos; }
    HelmView view() { return station_->views().at(0); }

    std::optional<Simulator> boat_;
    std::optional<Simulator> second_;
    std::shared_ptr<Station> station_;
    std::optional<LiveMission> mission_;
    std::string news_;

private slots:
    void initTestCase() {
        QVERIFY2(qEnvironmentVariableIsSet("TRANSECT_ARDUROVER"), "TRANSECT_ARDUROVER is not set");
        QVERIFY2(std::ranges::all_of(QNetworkInterface::allAddresses(), &QHostAddress::isLoopback),
                 "this is not a network namespace of its own");
    }
    void init() {
        station_ = std::make_shared<Station>();
        news_.clear();
    }
    void cleanup() {
        if (QTest::currentTestFailed()) qInfo("%s\n%s", news().c_str(), boat_->texts.c_str());
        mission_.reset();
        station_.reset();
        second_.reset();
        boat_.reset();
    }

    void onePingIsOneSampleAtTheScenariosSpeed() {
        setOff();
        const int pings_before = boat_->pings;
        const std::size_t samples_before = view().samples;
        VERIFY_NEAR(shown("speed, m/s", movedIn(20) / 20), 2, 0.2);
        boat_->depth = [](Point) { return 6; };
        QTest::qWait(20'000);
        VERIFY_NEAR(shown("samples", real(view().samples - samples_before)),
                    shown("pings", boat_->pings - pings_before), 2);
    }

    void aDisarmEndsTheCommand() {
        setOff();
        boat_->arm(false);
        WITHIN(3, view().stopped_by == Alarm::Disarmed && boat_->mode == kHold);
        VERIFY_REFUSED(station_->startAll(), "disarmed");
        boat_->arm(true);
        WITHIN(60, boat_->armed && boat_->speed_mps < 0.2);
        VERIFY_AT_MOST(movedIn(5), 1);
        QCOMPARE(boat_->mode, kHold);
        station_->startAll();
        WITHIN(15, boat_->speed_mps > 1.5);
    }

    void holdKeepsStationInACurrentAndStopMotorsDrifts() {
        setOff("SIM_TIDE_SPEED 0.5\nSIM_TIDE_DIR 90\n");
        station_->holdAll();
        VERIFY_AT_MOST(shown("from the place of Hold after 40 s, m", movedIn(40)), 6);
        QVERIFY(view().halt == Halt::KeepingStation);
        station_->stopAllMotors();
        VERIFY_AT_MOST(3, shown("drift in 20 s, m", movedIn(20)));
        QVERIFY(view().halt == Halt::MotorsOff);
    }

    void aRefusedGuidedIsGivenUp() {
        launch();
        headFor({0, 190});
        setGps(false);
        WITHIN(40, view().vehicle.estimate_failed);
        VERIFY_REFUSED(station_->startAll(), "no fix");
        // Past the helm, which knows better than to ask.
        station_->withHelms([](const Station::Helms& helms) {
            helms[0]->vehicle().goTo({.lon_lat = Simulator::kHome + Point{0, 1e-3}});
        });
        WITHIN(3, hasTold("refused GUIDED"));
        setGps(true);
        WITHIN(60, !view().vehicle.estimate_failed);
        QTest::qWait(5000);
        QCOMPARE(boat_->mode, kManual);
    }

    void aFailedEstimateCutsTheMotors() {
        setOff("FS_EKF_ACTION 0\n");
        // Its accelerometers contradict its fixes.
        boat_->setParameter("SIM_ACC1_BIAS_X", 8);
        boat_->setParameter("SIM_ACC2_BIAS_X", 8);
        WITHIN(40, view().stopped_by == Alarm::EstimateFailed);
        WITHIN(3, boat_->mode == kHold);
    }

    void aBoatThatIsNotHeardIsLeftToItsFailsafe() {
        setOff("FS_ACTION 1\n");
        boat_->downlink = false;
        WITHIN(6, boat_->mode == kLoiter);
        QVERIFY(view().halt == Halt::Unconfirmed);
        WITHIN(10, boat_->mode == kReturnToLaunch);
        boat_->downlink = true;
        WITHIN(5, view().alarms == std::vector{Alarm::Failsafe});
        QTest::qWait(3000);
        QVERIFY2(boat_->mode == kReturnToLaunch && !hasTold("no fix") && !hasTold("pilot"),
                 news_.c_str());
    }

    void aDeadUplinkIsNotCalledStopped() {
        setOff("FS_GCS_ENABLE 0\n");
        VERIFY_MENTIONS(failedChecks(), "FS_GCS_ENABLE");
        boat_->uplink = false;
        station_->standDown();
        QTest::qWait(10'000);
        QVERIFY(view().isHoldOverdue() && boat_->speed_mps > 1.5);
        boat_->uplink = true;
        WITHIN(3, view().halt == Halt::KeepingStation);
    }

    void theFailsafeIsNotBlamedOnThePilot() {
        setOff("SYSID_MYGCS 250\nMAV_GCS_SYSID 250\n", "source_system=250");
        boat_->uplink = false;
        WITHIN(10, view().stopped_by == Alarm::Failsafe && !hasTold("pilot"));
        boat_->uplink = true;
        QTest::qWait(5000);
        station_->startAll();
        WITHIN(3, boat_->mode == kGuided);
        boat_->setMode(kManual);
        WITHIN(3, view().stopped_by == Alarm::PilotInControl);
    }

    void aStallHoldsIt() {
        setOff();
        // Its motor's output is cut off.
        boat_->setParameter("SERVO3_MAX", 1500);
        WITHIN(70, view().stopped_by == Alarm::Stalled);
    }

    void shallowWaterAndALowVoltageHoldIt() {
        setOff("BATT_CAPACITY 0\nSIM_BATT_VOLTAGE 16\n");
        boat_->depth = [](Point) { return 0.45; };
        WITHIN(8, view().stopped_by == Alarm::ShallowWater);
        boat_->depth = [](Point) { return 5; };
        WITHIN(8, view().alarms.empty());
        station_->startAll();
        boat_->setParameter("SIM_BATT_VOLTAGE", 12.8);
        WITHIN(15, view().stopped_by == Alarm::LowBattery && !view().link.battery_percent);
    }

    void itStopsAfloatOnABeach() {
        setOff("RNGFND1_MIN 0.5\nRNGFND1_MIN_CM 50\n");
        boat_->depth = [](Point p) { return std::max(0.1, (70 - p.y) / 10); };
        WITHIN(40, view().stopped_by == Alarm::ShallowWater);
        QTest::qWait(10'000);
        VERIFY_AT_MOST(0.5, shown("least depth, m", boat_->depth(Box::of(boat_->track).max)));
    }

    void aRudderBoatIsNotTurnedIntoAnIsland() {
        launch({}, {Box{{-20, 4.1}, {20, 30}}.corners()});
        headFor({0, -30});
        station_->startAll();
        WITHIN(3, view().stopped_by == Alarm::NoTurningRoom);
        VERIFY_AT_MOST(movedIn(5), 0.5);
    }

    void itTurnsWithinTheRoomThatIsChecked() {
        launch();
        headFor({1, -30});
        station_->startAll();
        WITHIN(60, boat_->position.y < -25);
        const Box swept = Box::of(boat_->track);
        VERIFY_AT_MOST(shown("ahead, m", swept.max.y), 4.5);
        VERIFY_AT_MOST(shown("abeam, m", std::max(swept.max.x, -swept.min.x)), 6);
    }

    void itResumesFromJustOutside() {
        launch({}, {Box{{-20, -30}, {20, 3}}.corners()});
        VERIFY_MENTIONS(failedChecks(), "outside the area");
        headFor({0, 100});
        station_->startAll();
        WITHIN(40, boat_->position.y > 25);
    }

    void atSitesItRecordsOnlyAtRest() {
        launch();
        Scenario scenario = mission_->project().scenario;
        scenario.settings["sensor.mode"] = std::string("at_sites");
        mission_.reset();
        mission_.emplace(station_, loadProject(scenario));
        headFor({0, 40}, 4);
        station_->startAll();
        WITHIN(60, view().samples > 0);
        VERIFY_AT_MOST(shown("speed at the first sample, m/s", boat_->speed_mps), 0.4);
        QTest::qWait(10'000);
        QCOMPARE(view().samples, 4U);
    }

    void anUploadedPlanRunsFromItsStartInsideItsFence() {
        launch("FENCE_ENABLE 1\nFENCE_TYPE 4\n", {Box{{-10, 30}, {10, 45}}.corners()});
        const Project& project = mission_->project();
        PlanRequest request = planRequestFor(project);
        request.speed_mps = 1.5;
        request.sample_time_s = 2.5;
        for (const Point site : {Point{0, 60}, Point{30, 20}})
            request.sites.push_back({project.frame().toLocal(boat_->frame.toSource(site)), 0, 1});
        const Plan plan = makePlan(request);
        Warnings none;
        const AutopilotMission mission =
            autopilotMission(plan, plan.tours.front(), request, project.frame(), {}, none);
        // The first run is cut short, which leaves the autopilot in the middle of its mission.
        // It ends short of the island, since AUTO goes straight back to the first waypoint.
        for (const int seconds : {17, 500}) {
            news_.clear();
            station_->withHelms([&](const Station::Helms& helms) { helms[0]->upload(mission); });
            WITHIN(20, hasTold("uploaded and read back"));
            boat_->texts.clear();
            boat_->setMode(kAuto);
            double fastest_mps = 0;
            const bool is_complete = QTest::qWaitFor(
                [&] {
                    fastest_mps = std::max(fastest_mps, boat_->speed_mps);
                    return boat_->texts.find("Mission Complete") != std::string::npos;
                },
                1000 * seconds);
            qInfo("it ended at %.0f, %.0f", boat_->position.x, boat_->position.y);
            QCOMPARE(is_complete, seconds == 500);
            VERIFY_MENTIONS(boat_->texts, "Mission: 3 WP");
            VERIFY_NEAR(shown("greatest speed, m/s", fastest_mps), 1.5, 0.5);
            station_->holdAll();
            WITHIN(3, view().halt == Halt::KeepingStation);
        }
        // The fence gives up no water here, so the whole mission lies within it.
        QCOMPARE(failedChecks(), "");
        for (const Point place : boat_->track)
            QVERIFY(project.world->setup.area.contains(
                project.frame().toLocal(boat_->frame.toSource(place))));
    }

    void theCircleRoundHomeIsKeptAndNamed() {
        launch("FENCE_ENABLE 1\nFENCE_ACTION 5\nFENCE_RADIUS 60\n");
        WITHIN(10, failedChecks().find("circle of 60 m") != std::string::npos);
        qInfo("%s", failedChecks().c_str());
        headFor({0, 190});
        station_->startAll();
        WITHIN(3, hasTold("lies at or beyond its own fence"));
        headFor({0, 54});
        station_->startAll();
        WITHIN(60, boat_->position.y > 51);
        // The current sets towards the fence.
        boat_->setParameter("SIM_TIDE_DIR", 180);
        boat_->setParameter("SIM_TIDE_SPEED", 0.5);
        station_->holdAll();
        QTest::qWait(40'000);
        VERIFY_AT_MOST(shown("furthest out, m", Box::of(boat_->track).max.y), 60);
        QVERIFY(boat_->armed);
        headFor({0, 50});
        station_->startAll();
        boat_->setParameter("SERVO3_MAX", 1500);
        boat_->setParameter("SERVO3_MIN", 1500);
        boat_->setParameter("SIM_TIDE_SPEED", 1.5);
        WITHIN(60, hasTold("its own fence, which disarmed it"));
    }

    void anotherLakesFenceIsFound() {
        launch("FENCE_ENABLE 1\nFENCE_TYPE 4\nFENCE_ACTION 0\n");
        const Ring elsewhere = boat_->frame.toSource(Box{{3000, 0}, {3200, 200}}.corners());
        station_->withHelms([&](const Station::Helms& helms) {
            helms[0]->upload({Simulator::kHome, 2, {{elsewhere.front()}}, {elsewhere, {}}});
        });
        WITHIN(20, failedChecks().find("another lake's") != std::string::npos);
    }

    void whatItWillDoWhenLeftIsWhatItDoes_data() {
        QTest::addColumn<int>("action");
        QTest::addColumn<QString>("words");
        QTest::addColumn<int>("mode");
        QTest::newRow("hold") << 2 << "6.5 s after the link is closed, it cuts its motors" << kHold;
        QTest::newRow("return") << 1 << "m of it OVER LAND" << kReturnToLaunch;
    }
    void whatItWillDoWhenLeftIsWhatItDoes() {
        QFETCH(int, action);
        QFETCH(QString, words);
        QFETCH(int, mode);
        launch(fmt::format("FS_ACTION {}\n", action), {Box{{-8, 25}, {8, 42}}.corners()});
        headFor({0, 60});
        station_->startAll();
        WITHIN(90, boat_->position.y > 57);
        mission_.reset();
        WITHIN(3, view().halt == Halt::KeepingStation);
        qInfo("%s", joined(station_->outlooks()).c_str());
        VERIFY_MENTIONS(joined(station_->outlooks()), words.toStdString());
        // For as long as Transect stays linked, nothing happens.
        QTest::qWait(12'000);
        QCOMPARE(boat_->mode, kLoiter);
        station_->disconnect(0);
        const Stopwatch clock;
        WITHIN(15, boat_->mode == mode);
        VERIFY_NEAR(shown("until its failsafe, s", clock.seconds()), 6.5, 1.5);
    }

    void aVehicleThatWantsSignaturesIsNamedForIt() {
        launch();
        boat_->arm(false);
        WITHIN(5, !boat_->armed);
        boat_->turnSigningOn();
        QTest::qWait(1000);
        boat_->arm(true);
        WITHIN(5, view().vehicle.armed == true);
        headFor({0, 100});
        station_->startAll();
        WITHIN(10, hasTold("signs its messages"));
        QVERIFY(boat_->mode != kGuided);
        WITHIN(30, failedChecks().find("turn MAVLink signing off") != std::string::npos);
    }

    void headOnOneGivesWayAndBothArrive() {
        launch();
        mission_.reset();
        launchSecond(100);
        connectTo(*second_);
        mission_.emplace(station_, liveProject(lake({}), *station_, 0));
        headFor({0, 100});
        headFor({0, 0}, 0, 1);
        station_->startAll();
        double closest_m = kInfinity;
        const auto haveArrived = [&] {
            news();
            closest_m = std::min(closest_m, distance(boat_->position, second_->position));
            return distance(boat_->position, {0, 100}) < 3 && norm(second_->position) < 3;
        };
        WITHIN(150, haveArrived());
        VERIFY_AT_MOST(5, shown("closest, m", closest_m));
        QVERIFY2(hasTold("gives way") && !hasTold("ALARM"), news_.c_str());
    }

    void twoVehiclesWithOneIdAreRefused() {
        launch();
        launchSecond(10);
        second_->speakThrough(*boat_);
        headFor({0, 100});
        WITHIN(20, hasTold("both system 1"));
        VERIFY_REFUSED(station_->startAll(), "both system 1");
    }

    void afterEachRebootPositionsComeAsOftenAsBefore() {
        launch();
        for (int round = 0; round < 6; ++round) {
            boat_->arm(false);
            QTest::qWait(1000 + 330 * round);
            boat_->reboot();
            awaitEstimate(*boat_);
            QTest::qWait(3000);
            const std::size_t before = view().positions;
            QTest::qWait(5000);
            VERIFY_NEAR(shown("positions a second", real(view().positions - before) / 5), 5, 1);
        }
    }

    void aSecondBatteryGoesOnWhereTheFirstEnded() {
        launch();
        mission_.reset();
        Scenario scenario{.crs = "EPSG:4326"};
        scenario.boundary = {{boat_->frame.toSource(Box{{-10, -12}, {60, 48}}.corners()), {}}};
        scenario.algorithm = "lawnmower";
        scenario.parameters = {{"spacing_m", 15.0}, {"bearing_deg", 90.0}};
        scenario.settings = {{"fleet.budget_m", 280.0}, {"fleet.reserve", 0.2}};
        const Project pond = loadProject(scenario);
        const Project first = liveProject(pond, *station_, 0);
        const auto goOn = [&](const Snapshot& past, bool has_fresh_battery) {
            mission_.reset();
            mission_.emplace(station_, liveProject(pond, *station_, 0, &first), &past);
            if (has_fresh_battery) mission_->freshBattery(0);
            return drive(&past, [] { return false; });
        };
        mission_.emplace(station_, first);
        const Snapshot cut_off = drive(nullptr, [&] { return boat_->position.x > 40; });
        const Snapshot spent = goOn(cut_off, false);
        QCOMPARE(spent.stop_reason, StopReason::Budget);
        VERIFY_AT_MOST(shown("from home, m", norm(boat_->position)), 5);
        const Snapshot end = goOn(spent, true);
        QCOMPARE(end.stop_reason, StopReason::Complete);
        VERIFY_AT_MOST(shown("from home, m", norm(boat_->position)), 5);
        const PointIndex sampled(positionsOf(observationsOf(end.samples.span())));
        double widest_m = 0;
        for (const Point place : first.world->points)
            widest_m = std::max(widest_m, sampled.distanceToNearest(place));
        VERIFY_AT_MOST(shown("furthest from a sample, m", widest_m), 13);
        shown("first battery, m", spent.robots[0].track.back().spent_m);
        shown("second battery, m", end.robots[0].track.back().spent_m);
    }
};

QTEST_GUILESS_MAIN(ArdupilotTrial)
#include "ardupilot_trial.moc"
