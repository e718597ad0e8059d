// Several boats on one lake, each behind a poor radio.
#include "core/base/text.h"
#include "core/link/way_geometry.h"
#include "tests/link/rover_rig.h"

class TrafficTest : public QObject, private RoverRig {
    Q_OBJECT

    static constexpr double kSeparationM = 5;

    void useLake(const std::vector<Ring>& keep_outs, double speed_mps = 2) {
        Scenario scenario = project_.scenario;
        scenario.keep_outs = keep_outs;
        scenario.settings["fleet.speed_mps"] = speed_mps;
        project_ = loadProject(scenario);
    }
    /// Each path is a boat's start, and then its route.
    void floatBoats(const std::vector<Path>& paths, double turn_radius_m = 0, int seed = 0) {
        Scenario scenario = project_.scenario;
        scenario.starts.clear();
        rovers_.clear();
        for (const Path& path : paths) {
            Rover& boat = rovers_.emplace_back(path.front(), 10 * seed + rovers_.size());
            boat.hull.state.heading = angleOf(path[path.size() > 1 ? 1 : 0] - path.front());
            boat.hull.speed_mps = project_.world->setup.vehicle.speed_mps;
            boat.hull.faults.setPoorLink(true);
            boat.hull.faults.turn_radius_m = turn_radius_m;
            // Its depths would be most of the test's work.
            boat.hull.sounds_depth = false;
            link(boat, "&value=value");
            scenario.starts.push_back(path.front());
        }
        scenario.settings["fleet.robots"] = real(paths.size());
        project_ = loadProject(scenario);
        pass(5);
        // The first requests for positions may all have been lost.
        while (!std::ranges::all_of(helms_,
                                    [](const auto& each) { return each->position().has_value(); }))
            pass(1);
        tracks_.assign(paths.size(), {});
        closest_m_ = kInfinity;
        for (int robot = 0; robot < std::ssize(paths); ++robot) {
            helm(robot).beginMission(project_.world, robot, 0);
            Route route;
            for (const Point place : std::span(paths[robot]).subspan(1)) route.push_back({place});
            helm(robot).follow(route);
        }
    }
    int waypointsLeft() {
        Report report;
        int left = 0;
        for (const auto& each : helms_) {
            each->report(report, false);
            left += report.poses.back().waypoints_left;
        }
        return left;
    }
    void watch(double seconds) {
        for (const double end_s = nowS() + seconds; nowS() < end_s && waypointsLeft() > 0;) {
            pass(0.2);
            for (int robot = 0; robot < std::ssize(helms_); ++robot) {
                const Point place = boat(robot).position;
                tracks_[robot].push_back(place);
                REQUIRE(project_.world->setup.area.contains(place));
                for (int other = 0; other < robot; ++other)
                    closest_m_ = std::min(closest_m_, distance(place, boat(other).position));
            }
        }
    }
    void startAll() {
        for (const auto& each : helms_) each->start();
    }
    /// Empty if all got to the ends of their routes, and kept apart with no alarm.
    std::string troubleOfDriving(double seconds) {
        watch(seconds);
        std::vector<std::string> troubles;
        if (closest_m_ < kSeparationM) troubles.push_back(fmt::format("{} m apart", closest_m_));
        for (int robot = 0; robot < std::ssize(helms_); ++robot) {
            if (view(robot).stopped_by) troubles.push_back(view(robot).whyStopped());
        }
        if (waypointsLeft() > 0) troubles.emplace_back("not finished");
        return joined(troubles);
    }
    /// The greatest distance of a lane from where the boat has been.
    double worstGapM(int robot, const Segment& lane) {
        double worst_m = 0;
        for (int step = 0; step <= 100; ++step)
            worst_m = std::max(worst_m,
                               gapBetween(lerp(lane.from, lane.to, step / 100.0), tracks_[robot]));
        return worst_m;
    }

    std::vector<Path> tracks_;
    double closest_m_ = kInfinity;

private slots:
    void init() {
        reset();
        useLake({});
    }

    void headOnOneGivesWayAndBothLanesAreDrivenWhole_data() {
        QTest::addColumn<double>("speed_mps");
        QTest::addColumn<double>("turn_radius_m");
        QTest::newRow("slow") << 0.7 << 0.0;
        QTest::newRow("usual") << 2.0 << 0.0;
        QTest::newRow("with rudders") << 2.0 << 3.0;
        QTest::newRow("fast") << 8.0 << 0.0;
    }
    void headOnOneGivesWayAndBothLanesAreDrivenWhole() {
        QFETCH(double, speed_mps);
        QFETCH(double, turn_radius_m);
        useLake({}, speed_mps);
        const Segment lane{{100, 50}, {140 + 25 * speed_mps, 50}};
        floatBoats({{lane.from, lane.to}, {lane.to, lane.from}}, turn_radius_m);
        startAll();
        QCOMPARE(troubleOfDriving(200), "");
        VERIFY_AT_MOST(worstGapM(0, lane), 3);
        VERIFY_AT_MOST(worstGapM(1, lane), 4);
    }

    void atACrossingOneOnlyWaits() {
        floatBoats({{{60, 50}, {140, 50}}, {{100, 10}, {100, 90}}});
        startAll();
        watch(16);
        QVERIFY(view(1).waits_for == 0 && !view(0).waits_for);
        QCOMPARE(troubleOfDriving(60), "");
        VERIFY_AT_MOST(pathLength(tracks_[1]), 82);
    }

    void boatsThatWereHeldNoseToNoseAreNotDrivenTogether() {
        floatBoats({{{100, 50}, {160, 50}}, {{106, 50}, {40, 50}}});
        startAll();
        QCOMPARE(troubleOfDriving(90), "");
    }

    void boatsThatAreLaunchedSideBySideDrawApart() {
        floatBoats({{{20, 50}, {120, 70}}, {{20, 52}, {120, 30}}});
        startAll();
        watch(120);
        VERIFY_AT_MOST(1.4, closest_m_);
        QCOMPARE(waypointsLeft(), 0);
    }

    void aHeldBoatIsGoneRound() {
        floatBoats({{{20, 50}, {220, 50}}, {{100, 51}}});
        helm(0).start();
        QCOMPARE(troubleOfDriving(130), "");
        QCOMPARE(pathLength(tracks_[1]), 0.0);
        VERIFY_AT_MOST(worstGapM(0, {{125, 50}, {215, 50}}), 1.5);
    }

    void aWaypointUnderAHeldBoatIsLeftOut() {
        floatBoats({{{20, 50}, {100, 50}, {100, 90}}, {{101, 50}}});
        helm(0).start();
        QCOMPARE(troubleOfDriving(100), "");
        VERIFY_MENTIONS(joined(helm(0).takeNotices()), "robot 2 lies");
    }

    void aBoatThatItsPilotSteersIsGivenWayTo() {
        floatBoats({{{20, 50}, {150, 50}}, {{150, 50}}});
        boat(1).target = {10, 50};
        helm(0).start();
        QCOMPARE(troubleOfDriving(120), "");
    }

    void inAChannelOneBacksOut_data() {
        QTest::addColumn<Path>("second");
        QTest::newRow("head on") << Path{{190, 50}, {60, 50}};
        QTest::newRow("idle") << Path{{150, 50}};
    }
    void inAChannelOneBacksOut() {
        QFETCH(Path, second);
        useLake({Box{{100, -1}, {180, 44}}.corners(), Box{{100, 56}, {180, 101}}.corners()});
        floatBoats({{{80, 50}, {260, 50}}, second});
        startAll();
        QCOMPARE(troubleOfDriving(300), "");
    }

    void inADeadEndTheOuterBoatGivesWay() {
        useLake({Box{{340, -1}, {401, 44}}.corners(), Box{{340, 56}, {401, 101}}.corners()});
        floatBoats({{{320, 50}, {394, 50}}, {{390, 50}, {300, 50}}});
        startAll();
        QCOMPARE(troubleOfDriving(300), "");
    }

    void aHeldBoatThatBlocksAChannelIsNamed() {
        useLake({Box{{100, -1}, {180, 44}}.corners(), Box{{100, 56}, {180, 101}}.corners()});
        floatBoats({{{80, 50}, {260, 50}}, {{150, 50}}});
        helm(0).start();
        QCOMPARE(troubleOfDriving(140),
                 "robot 2 blocks its way, with no room to pass, not finished");
    }

    void randomRoutesAllGetDriven() {
        const int seeds = std::max(9, qEnvironmentVariableIntValue("TRANSECT_SEEDS"));
        std::string troubles;
        for (int seed = 0; seed < seeds; ++seed) {
            reset();
            Random random(seed);
            std::vector<Path> paths(2 + seed % 3);
            for (int robot = 0; robot < std::ssize(paths); ++robot) {
                paths[robot] = {{10.0 + 15 * robot, 10}};
                for (int leg = 0; leg < 4; ++leg)
                    paths[robot].push_back(project_.world->setup.router.snap(
                        {random.uniform(10, 80), random.uniform(10, 90)}));
            }
            floatBoats(paths, 0, seed);
            startAll();
            const std::string trouble = troubleOfDriving(600);
            if (!trouble.empty()) troubles += fmt::format("seed {}: {}. ", seed, trouble);
        }
        QVERIFY2(troubles.empty(), troubles.c_str());
    }
};

QTEST_GUILESS_MAIN(TrafficTest)
#include "traffic_test.moc"
