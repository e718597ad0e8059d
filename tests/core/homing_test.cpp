#include "core/link/course.h"
#include "core/mission/depth_guard.h"
#include "core/mission/known_shoals.h"
#include "tests/core/mission_support.h"

namespace {

constexpr const char* kSquare = R"({"format": 2, "field": {"base": 6}, "sensor": {"period_s": 2},
  "area": {"boundary": [[0, 0], [200, 0], [200, 200], [0, 200]]}, "fleet": {"starts": [[20, 100]]}})";

Project square(const std::string& algorithm, std::string_view settings) {
    return projectOf(parseScenario(kSquare), algorithm, settings);
}

/// A river, a bend, a lake with an island, or two ponds with a canal between them.
Polygon randomWater(Random& random, int shape) {
    const double length = random.uniform(200, 320);
    const double width = random.uniform(36, 60);
    if (shape == 0) return {{{0, 0}, {length, 0}, {length, width}, {0, width}}};
    if (shape == 1)
        return {{{0, 0},
                 {length, 0},
                 {length, 160},
                 {length - width, 160},
                 {length - width, width},
                 {0, width}}};
    if (shape == 2)
        return {{{0, 0}, {length, 0}, {length, 150}, {0, 150}},
                {{{80, 50}, {90, 50 + width}, {140, 60}}}};
    const double far = length - 70;
    return {{{0, 0},
             {70, 0},
             {70, 28},
             {far, 28},
             {far, 0},
             {length, 0},
             {length, 70},
             {far, 70},
             {far, 42},
             {70, 42},
             {70, 70},
             {0, 70}}};
}

Project randomMission(int seed) {
    const std::array algorithms{"lawnmower", "random", "informative", "coverage", "refine"};
    Random random(seed);
    Scenario scenario = parseScenario(R"({"format": 2, "field": {"base": 6, "cells": 16}})");
    scenario.boundary = {randomWater(random, seed % 4)};
    scenario.starts = {{25, 18}};
    const Point current = random.uniform(0, 0.8) * direction(random.uniform(0, 2 * kPi));
    scenario.settings = {{"fleet.robots", 1.0 + seed % 2},
                         {"fleet.budget_m", random.uniform(400, 900)},
                         {"fleet.reserve", random.uniform(0.05, 0.3)},
                         {"fleet.turn_radius_m", seed % 7 == 0 ? 0 : random.uniform(1, 6)},
                         {"fleet.budget_through", std::string(seed % 3 == 0 ? "water" : "ground")},
                         {"area.clearance_m", random.uniform(0.5, 3)},
                         {"area.current_east_mps", current.x},
                         {"area.current_north_mps", current.y},
                         {"sensor.period_s", random.uniform(2, 5)},
                         {"mission.seed", real(seed)}};
    return projectOf(scenario, algorithms.at(seed % algorithms.size()));
}

double awayM(const Project& project, const RobotLog& robot) {
    const Pose& last = robot.track.back();
    return distance(last.position, project.world->setup.homeOf(last.robot));
}

bool staysIn(const Region& area, const Path& path) {
    for (std::size_t i = 1; i < path.size(); ++i) {
        if (!area.contains(path[i]) || !area.isClear(path[i - 1], path[i])) return false;
    }
    return true;
}

}  // namespace

/// Robots get home with their reserve, and stay out of the shallows on the way.
class HomingTest : public QObject {
    Q_OBJECT

private slots:
    void stopReasonsKeepTheirWords() {
        for (const char* word :
             {"", "budget", "time_limit", "complete", "stalled", "stopped", "failed"})
            QCOMPARE(std::string(wordOf(stopReasonOf(word))), word);
        QVERIFY(!stopReasonOf("") && stopReasonOf("time_limit") == StopReason::TimeLimit);
    }

    void robotsComeHomeInTime_data() {
        QTest::addColumn<QString>("file");
        QTest::addColumn<QString>("algorithm");
        QTest::addColumn<QString>("settings");
        const auto add = [](const char* file, const char* algorithm, const char* settings = "") {
            QTest::addRow("%s %s %s", file, algorithm, settings) << file << algorithm << settings;
        };
        for (const char* algorithm : {"lawnmower", "informative"}) add("river", algorithm);
        for (const char* algorithm : {"lawnmower", "refine", "informative"})
            add("thin_water", algorithm);
        add("river", "informative", "least_depth_m=2");
        for (const char* seed : {"seed=4", "seed=5", "seed=6"})
            add("all_limits", "informative", seed);
        add("all_limits", "lawnmower", "spacing_m=30");
    }
    void robotsComeHomeInTime() {
        QFETCH(QString, file);
        QFETCH(QString, algorithm);
        QFETCH(QString, settings);
        const Project project =
            projectOf(readScenario(caseFile("missions/" + file.toStdString() + ".json")),
                      algorithm.toStdString(), settings.toStdString());
        const Setup& setup = project.world->setup;
        const auto engine = ranToEnd(project);
        for (const RobotLog& robot : engine->snapshot().robots) {
            const Path track = pathOf(robot);
            VERIFY_AT_MOST(awayM(project, robot), 1);
            VERIFY_AT_MOST(robot.track.back().distance_m, 0.8 * setup.vehicle.budget_m);
            VERIFY_AT_MOST(0.4 * setup.vehicle.budget_m, robot.track.back().distance_m);
            VERIFY_AT_MOST(150, Box::of(track).width());
            QVERIFY(staysIn(setup.area, track));
            VERIFY_AT_MOST(setup.vehicle.least_depth_m.value_or(0),
                           spreadOf(project.world->truth->at(track, 0)).min);
        }
    }

    void everyRobotEndsAtHomeAndNeverAshore_data() {
        QTest::addColumn<int>("seed");
        for (int seed = 1; seed <= std::max(20, qEnvironmentVariableIntValue("TRANSECT_SEEDS"));
             ++seed)
            QTest::addRow("%d", seed) << seed;
    }
    void everyRobotEndsAtHomeAndNeverAshore() {
        QFETCH(int, seed);
        const Project project = randomMission(seed);
        const Setup& setup = project.world->setup;
        const auto engine = ranToEnd(project);
        for (const RobotLog& robot : engine->snapshot().robots) {
            QVERIFY(staysIn(setup.area, pathOf(robot)));
            QVERIFY2(awayM(project, robot) < 1, joined(engine->warnings()).c_str());
            VERIFY_AT_MOST(robot.track.back().spent_m,
                           (1 - setup.vehicle.reserve.value_or(0)) * setup.vehicle.budget_m);
        }
    }

    void aMissionSaysWhyARobotIsNotHome() {
        Scenario scenario = parseScenario(kSquare);
        scenario.depot = Point{190, 100};
        const auto saidWith = [&](std::string_view settings) {
            return joined(ranToEnd(projectOf(scenario, "random", settings))->warnings());
        };
        VERIFY_MENTIONS(saidWith("reserve=0.2 budget_m=100"),
                        "Robot 1 ended 70 m from home: its budget ran out");
        VERIFY_MENTIONS(saidWith("reserve=0.2 time_limit_s=50"), "the time ran out");
        VERIFY_MENTIONS(saidWith("reserve=0.2 budget_m=200"), "came home with 15 % left");
    }

    void aRockThatNothingHintedAtIsReported() {
        Scenario scenario = parseScenario(kSquare);
        scenario.field = parseScenario(R"({"format": 2, "field": {"base": 6, "shapes": [
            {"type": "blob", "at": [100, 100], "value": -5.5, "radius_m": 2.5}]}})")
                             .field;
        scenario.depot = Point{190, 100};
        const Project project =
            projectOf(scenario, "random", "reserve=0.2 budget_m=215 least_depth_m=2 noise_sd=0.01");
        VERIFY_MENTIONS(joined(ranToEnd(project)->warnings()), "under the least depth of 2 m");
    }

    /// The circles further on lie nearer to a teammate's track, and so are less in doubt.
    void aBoatDoesNotCreepOnToAShoalTowardsItsTeammatesSoundings() {
        const Project project =
            projectOf(readScenario(caseFile("missions/all_limits.json")), "refine", "");
        const Field& bed = *project.world->truth;
        std::vector<Sample> samples;
        Random random(2);
        const auto sound = [&](int robot, const Path& track) {
            for (std::size_t i = 1; i < track.size(); ++i) {
                const int steps = ceilToInt(distance(track[i - 1], track[i]) / 1.5);
                for (int step = 0; step < steps; ++step) {
                    const Point place = lerp(track[i - 1], track[i], real(step) / steps);
                    samples.push_back({0, robot, place, bed.at(place, 0) + 0.05 * random.normal()});
                }
            }
        };
        sound(0, {{130, 50},
                  {0, 78},
                  {-21, 47},
                  {-37, 46},
                  {-40, 61},
                  {-30, 67},
                  {-18, 58},
                  {-22, 46},
                  {-47, 36},
                  {-56, 47},
                  {-40, 58},
                  {-33, 45},
                  {-47, 31},
                  {-55, 33}});
        sound(1, {{130, -30},
                  {80, -75},
                  {-122, -63},
                  {-121, -84},
                  {-108, -81},
                  {-107, -47},
                  {-89, -38},
                  {-77, -50},
                  {-47, -54},
                  {-28, -28},
                  {-27, -19}});
        const Path way{{-27, -19}, {-28, -15}, {-30, -11}, {-33, -9}, {-35, -7}, {-37, -6},
                       {-39, -5},  {-42, -5},  {-45, -4},  {-48, -4}, {-90, 0}};

        DepthGuard guard(project.world->setup, 1);
        std::optional<FoundWay> detour;
        for (std::size_t at = 1; at + 1 < way.size() && !detour; ++at) {
            sound(1, {way[at - 1], way[at]});
            guard.follow(samples);
            Route route;
            for (const Point place : std::span(way).subspan(at + 1)) route.push_back({place});
            const Pose pose{0, 1, way[at], angleOf(way[at + 1] - way[at])};
            detour = guard.detourFrom(pose, way[at], route);
        }
        QVERIFY(detour.has_value());
        // Turning away takes it 12 m further in, where the bed is nearly a metre higher.
        VERIFY_AT_MOST(3, bed.at(samples.back().position, 0));
    }

    void aBudgetThroughTheWaterGoesFasterAgainstTheCurrent() {
        Scenario scenario = parseScenario(kSquare);
        scenario.depot = Point{120, 100};
        // It has too little to spare for anything but the 100 m to the depot.
        const auto spentM = [&](const std::string& settings) {
            const Project project = projectOf(
                scenario, "random", "reserve=0.9 budget_m=500 budget_through=water " + settings);
            const Pose last = ranToEnd(project)->snapshot().robots[0].track.back();
            REQUIRE(std::abs(last.distance_m - 100) < 0.01);
            return last.spent_m;
        };
        VERIFY_NEAR(spentM("current_east_mps=-1"), 200, 0.1);
        VERIFY_NEAR(spentM("current_east_mps=1"), 200.0 / 3, 0.1);
        VERIFY_NEAR(spentM("current_north_mps=1 turn_radius_m=1"), 200 / std::sqrt(3.0), 0.1);
    }

    void eachRobotEndsAtItsOwnBerth() {
        Scenario scenario = parseScenario(kSquare);
        scenario.depot = Point{3, 3};
        for (const char* algorithm : {"random", "hex"}) {
            const Project project = projectOf(scenario, algorithm,
                                              "robots=3 reserve=0.2 budget_m=900 berth_gap_m=15 "
                                              "length_scale=90 signal_var=1 max_var=0.5");
            Path ends;
            const auto engine = ranToEnd(project);
            for (const RobotLog& robot : engine->snapshot().robots)
                ends.push_back(robot.track.back().position);
            for (std::size_t i = 0; i < ends.size(); ++i) {
                VERIFY_AT_MOST(15, distance(ends[i], ends[(i + 1) % ends.size()]));
                VERIFY_AT_MOST(distance(ends[i], {3, 3}), 25);
            }
        }
    }

    void returnBacksOffAShoalGoesRoundOthersAndResumesItsLane() {
        const Project project = square("random", "clearance_m=4 hit_radius_m=2");
        KnownShoals shoals(project.world);
        for (int y = 20; y <= 100; ++y) shoals.pass(0, {180, real(y)});
        shoals.addShallow({180, 100});
        for (int y = 60; y <= 140; ++y) shoals.addShallow({100, real(y)});
        shoals.setFenced(std::array{Disk{{100, 45}, 15}});
        Course course(project.world->setup, 0);
        course.setWayHome([&](Point from) { return shoals.wayHome(0, from, {20, 100}); });
        course.follow({{{180, 190}}});

        Point boat{180, 100};
        course.turnForHome(boat);
        VERIFY_AT_MOST(course.homewardGoal(boat).y, 98);
        for (int step = 0; step < 400 && !course.hasReached(boat, course.home()); ++step) {
            boat += direction(angleOf(course.homewardGoal(boat) - boat));
            VERIFY_AT_MOST(6, (Segment{{100, 60}, {100, 140}}.distanceTo(boat)));
            VERIFY_AT_MOST(13, distance(boat, {100, 45}));
        }
        QVERIFY(course.hasReached(boat, {20, 100}));
        QCOMPARE(course.goal(boat, false, 0), (Point{180, 100}));
        QCOMPARE(course.goal({180, 100}, false, 0), (Point{180, 190}));
    }
};

QTEST_GUILESS_MAIN(HomingTest)
#include "homing_test.moc"
