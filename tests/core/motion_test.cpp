#include "core/base/text.h"
#include "core/geo/dubins.h"
#include "core/io/geodata/current_file.h"
#include "core/io/geodata/netcdf_file.h"
#include "core/io/project/blobs.h"
#include "core/io/project/scenario_file.h"
#include "core/workflow/planning.h"
#include "core/workflow/simulation.h"
#include "tests/support.h"

namespace {

/// A lake with an island, and a creek 8 m wide in its eastern shore.
constexpr const char* kLake = R"({"format": 2, "algorithm": {"name": "lawnmower"},
  "area": {"boundary": [[0, 0], [200, 0], [200, 70], [260, 70], [260, 78], [200, 78], [200, 160], [0, 160]],
           "keep_outs": [[[80, 50], [130, 60], [110, 110]]], "clearance_m": 2},
  "fleet": {"robots": 1, "budget_m": 1500, "starts": [[20, 20]]}, "sensor": {"noise_sd": 0.03},
  "field": {"base": 5, "shapes": [{"type": "blob", "at": [50, 110], "value": -5, "radius_m": 25}]}})";
constexpr double kRadiusM = 8;

Project lake(const std::string& algorithm, const std::vector<std::string>& settings) {
    Scenario scenario = parseScenario(kLake);
    Warnings warnings;
    chooseAlgorithm(scenario, algorithm);
    for (const std::string& setting : settings) applySetting(scenario, setting, warnings);
    return loadProject(scenario);
}

const EngineOptions kUnscored{.map_updates = 0, .is_scored = false};

Snapshot run(const Project& project) {
    const auto engine = simulate(project, kUnscored);
    runToEnd(*engine);
    REQUIRE(engine->warnings().empty());
    return engine->snapshot();
}

Path trackOf(const Snapshot& end) {
    Path track;
    for (const Pose& pose : end.robots[0].track) track.push_back(pose.position);
    return track;
}

/// The radius of the smallest circle through three points in a row.
double tightestTurnM(const Path& whole) {
    Path path;
    for (const Point p : whole) {
        if (path.empty() || distance(p, path.back()) > 0.3) path.push_back(p);
    }
    double tightest_m = kInfinity;
    for (std::size_t i = 2; i < path.size(); ++i) {
        const Point first = path[i - 1] - path[i - 2];
        const Point second = path[i] - path[i - 1];
        if (dot(first, second) < 0) return 0;
        tightest_m = std::min(tightest_m, norm(first) * norm(second) * norm(first + second) /
                                              (2 * std::abs(cross(first, second))));
    }
    return tightest_m;
}

double leastClearanceM(const Region& area, const Path& path) {
    double least_m = kInfinity;
    for (std::size_t i = 1; i < path.size(); ++i) {
        if (!area.contains(path[i]) || !area.isClear(path[i - 1], path[i])) return 0;
        least_m = std::min(least_m, distance(path[i], area.nearestEdgePoint(path[i])));
    }
    return least_m;
}

PlanRequest lanesRequest(const Project& project, Settings parameters) {
    PlanRequest request = planRequestFor(project);
    request.method = "lawnmower";
    request.parameters = std::move(parameters);
    return request;
}

double distanceToRoute(const Route& route, Point p) {
    double nearest_m = kInfinity;
    for (std::size_t i = 1; i < route.size(); ++i)
        nearest_m =
            std::min(nearest_m, Segment{route[i - 1].position, route[i].position}.distanceTo(p));
    return nearest_m;
}

}  // namespace

/// Vehicles that cannot turn on the spot, in water that moves and shoals.
class MotionTest : public QObject {
    Q_OBJECT

private slots:
    void everyDubinsPathArrivesAndTheShortestHaveTheirKnownLengths() {
        Random random(1);
        for (int trial = 0; trial < 300; ++trial) {
            const Stance from{randomPoint(random, 6), random.uniform(-4, 4)};
            const Stance to{randomPoint(random, 6), random.uniform(-4, 4)};
            for (const DubinsPath& path : dubinsPaths(from, to, 1)) {
                const Stance end =
                    after(after(after(from, path.arcs[0]), path.arcs[1]), path.arcs[2]);
                VERIFY_AT_MOST(distance(end.position, to.position), 1e-6);
                VERIFY_NEAR(std::remainder(end.heading - to.heading, 2 * kPi), 0.0, 1e-6);
            }
        }
        VERIFY_NEAR(dubinsPaths({}, {{0, 5}, kPi}, 1).front().lengthM(), kPi + 3, 1e-9);
        VERIFY_NEAR(dubinsPaths({}, {{}, kPi}, 1).front().lengthM(), 7 * kPi / 3, 1e-9);
    }

    void anyAlgorithmKeepsToTheRadiusAndTheClearance_data() {
        QTest::addColumn<QString>("algorithm");
        for (const char* name : {"lawnmower", "random", "refine", "informative"})
            QTest::newRow(name) << name;
    }
    void anyAlgorithmKeepsToTheRadiusAndTheClearance() {
        QFETCH(QString, algorithm);
        const Project project = lake(algorithm.toStdString(), {"turn_radius_m=8"});
        VERIFY_MENTIONS(textOf(project.findings), "too narrow to turn in");
        const Path track = trackOf(run(project));
        VERIFY_AT_MOST(1200, pathLength(track));
        VERIFY_AT_MOST(0.98 * kRadiusM, tightestTurnM(track));
        VERIFY_AT_MOST(2, leastClearanceM(project.world->setup.area, track));
    }

    void aPlanIsDrivableAndProvedWithoutTheCreek() {
        const Project project = lake("tight", {"turn_radius_m=8"});
        PlanRequest request = planRequestFor(project);
        request.prior = {{&squaredExponential(), 1, 40}, 0.01, 0};
        request.max_var = 0.2;
        for (const char* method : {"tight", "lawnmower"}) {
            request.method = method;
            const Plan plan = makePlan(request);
            QVERIFY2(plan.certified, method);
            VERIFY_MENTIONS(textOf(plan.findings), "too narrow to turn in");
            QVERIFY(!plan.proven.contains({240, 74}) && plan.proven.contains({1, 1}));
            const Path path = pathOf(plan.tours.at(0).route);
            VERIFY_AT_MOST(0.98 * kRadiusM, tightestTurnM(path));
            VERIFY_AT_MOST(2, leastClearanceM(request.area, path));
        }
    }

    void closeLanesSkipToMakeRoom() {
        const Region field = Region::of({{0, 0}, {300, 100}});
        const Router router(field, 0, 10);
        const std::vector<Segment> lanes =
            orderLanes(router, laneSegments(router, 0, {5, 0}), {50, 50}, false);
        std::size_t wide_turns = 0;
        for (std::size_t i = 1; i < lanes.size(); ++i)
            wide_turns += std::abs(lanes[i].from.y - lanes[i - 1].to.y) > 19.9 ? 1 : 0;
        QCOMPARE(lanes.size(), 20U);
        VERIFY_AT_MOST(17, wide_turns);
    }

    void crossLinesAndAPassAlongTheShoreAreDriven() {
        const Project project = lake("lawnmower", {});
        const Plan plan = makePlan(lanesRequest(project, {{"spacing_m", 40.0},
                                                          {"bearing_deg", 0.0},
                                                          {"cross_spacing_m", 60.0},
                                                          {"shore_pass", true}}));
        const Route& route = plan.tours.at(0).route;
        for (const Point shore : project.world->setup.area.shorePoints(5))
            VERIFY_AT_MOST(distanceToRoute(route, shore), 6);
        for (const double x : {25.0, 70.0, 150.0}) {
            for (const double y : {20.0, 80.0, 140.0})
                VERIFY_AT_MOST(distanceToRoute(route, {x, y}), 0.1);
        }
    }

    void aCurrentCostsTimeEachWay() {
        const Motion motion{2, {{1, 0}}};
        VERIFY_NEAR(motion.timeS({0, 0}, {300, 0}), 100, 1e-9);
        VERIFY_NEAR(motion.timeS({300, 0}, {0, 0}), 300, 1e-9);
        VERIFY_NEAR(motion.timeS({0, 0}, {0, 300}), 300 / std::sqrt(3.0), 1e-9);
        VERIFY_REFUSED(lake("lawnmower", {"current_east_mps=1.9"}), "cannot hold its track");

        const Project project =
            lake("tight", {"current_east_mps=1", "turn_rate_dps=3600", "hit_radius_m=0"});
        PlanRequest request = planRequestFor(project);
        request.sites = {{{180, 20}}};
        request.prior = {{&squaredExponential(), 1, 40}, 0.01, 0};
        const Plan plan = makePlan(request);
        VERIFY_NEAR(plan.makespanS(), 160.0 / 3 + 160, 1e-6);
        const auto engine = simulatePlan(project, request, plan, kUnscored);
        runToEnd(*engine);
        VERIFY_NEAR(engine->snapshot().time_s, plan.makespanS(), 2);
    }

    void sortiesFitTheEnduranceLessTheReserve() {
        const Project project =
            lake("lawnmower", {"current_north_mps=0.4", "turn_radius_m=4", "reserve=0.2"});
        const Plan plan =
            makePlan(lanesRequest(project, {{"spacing_m", 20.0}, {"endurance_s", 600.0}}));
        VERIFY_AT_MOST(3, plan.tours.size());
        for (const PlannedTour& tour : plan.tours) VERIFY_AT_MOST(tour.time_s, 480);
    }

    void aRobotEndsAtTheDepotWithItsReserve() {
        const Snapshot by_distance = run(lake("random", {"reserve=0.2", "turn_radius_m=5"}));
        VERIFY_AT_MOST(distance(trackOf(by_distance).back(), {20, 20}), 0.01);
        VERIFY_NEAR(by_distance.metrics.back().distance_m, 1125, 75);
        const Snapshot by_time =
            run(lake("random", {"reserve=0.1", "time_limit_s=500", "current_east_mps=0.8"}));
        VERIFY_AT_MOST(distance(trackOf(by_time).back(), {20, 20}), 0.01);
        VERIFY_NEAR(by_time.time_s, 410, 40);
    }

    void aRobotKeepsOffAShoal() {
        const auto leastDepthM = [](const Project& project) {
            const Snapshot end = run(project);
            REQUIRE(end.metrics.back().distance_m > 1000);
            return spreadOf(project.world->truth->at(trackOf(end), 0)).min;
        };
        VERIFY_AT_MOST(leastDepthM(lake("lawnmower", {})), 1);
        VERIFY_AT_MOST(2, leastDepthM(lake("lawnmower", {"least_depth_m=2"})));
    }

    void aRobotThatTurnsWideKeepsOffAShoalToo() {
        for (const std::string algorithm : {"lawnmower", "random"}) {
            for (const double radius_m : {4.0, kRadiusM}) {
                const Project project =
                    lake(algorithm, {"least_depth_m=2", fmt::format("turn_radius_m={}", radius_m)});
                const auto engine = simulate(project, kUnscored);
                runToEnd(*engine);
                const Path track = trackOf(engine->snapshot());
                QVERIFY(!engine->snapshot().map->overlay.shoals.empty());
                VERIFY_AT_MOST(1000, pathLength(track));
                VERIFY_AT_MOST(2, spreadOf(project.world->truth->at(track, 0)).min);
                VERIFY_AT_MOST(0.97 * radius_m, tightestTurnM(track));
                VERIFY_AT_MOST(2, leastClearanceM(project.world->setup.area, track));
            }
        }
    }

    void shoalsAreStoredApartFromAnAlgorithmsDisks() {
        const Overlay stored{.disks = {{{1, 2}, 3}}, .shoals = {{{4, 5}, 6}, {{7, 8}, 9}}};
        const Overlay read = blobs::decodeOverlay(blobs::encode(stored));
        QCOMPARE(read.disks.size(), 1U);
        QCOMPARE(read.shoals.size(), 2U);
        QCOMPARE(read.shoals.back().centre, (Point{7, 8}));
        QCOMPARE(read.shoals.back().radius_m, 9.0);
    }

    void aFlatBedDoesNotMakeARobotCarelessOfTheShoalBeyondIt() {
        const Project project = lake("refine", {"least_depth_m=2", "replans=0"});
        VERIFY_AT_MOST(2, spreadOf(project.world->truth->at(trackOf(run(project)), 0)).min);
    }

    void aLeastDepthIsInMetresWhateverTheSoundingsAreIn() {
        Scenario scenario = lake("lawnmower", {"least_depth_m=0.6096"}).scenario;
        scenario.field->unit = "ft";
        const Project in_feet = loadProject(scenario);
        const Project in_metres = lake("lawnmower", {"least_depth_m=2"});
        VERIFY_NEAR(pathLength(trackOf(run(in_feet))), pathLength(trackOf(run(in_metres))), 15);
        VERIFY_AT_MOST(2, spreadOf(in_feet.world->truth->at(trackOf(run(in_feet)), 0)).min);
        scenario.field->unit = "PSU";
        VERIFY_REFUSED(simulate(loadProject(scenario)), "needs values that are depths");
    }

    void aRomsCurrentIsTurnedFromItsGridToTheCompassAndKeptWithAMission() {
        PUBLIC_DATA(path, "rasters/roms_nordic4km.nc");
        const InputFile file(path);
        const SourceRaster u = readNetCdf(file, "u");
        const SourceRaster v = readNetCdf(file, "v");
        const SourceRaster angle = readNetCdf(file, "angle");
        const std::size_t cell = 12 * 31 + 12;
        const Point on_grid = Point{u.frames[0][cell] + u.frames[0][cell - 1],
                                    v.frames[0][cell] + v.frames[0][cell - 31]} /
                              2;
        Ground ground{Frame(Crs::wgs84(), angle.centres[cell])};
        ground.current = readCurrent(file, ground.frame, Box::around({}, 500));
        const Point stored = blobs::decodeGround(blobs::encode(ground)).current.at({});
        VERIFY_AT_MOST(distance(stored, rotated(on_grid, angle.frames[0][cell])),
                       0.03 * norm(on_grid));
    }
};

QTEST_GUILESS_MAIN(MotionTest)
#include "motion_test.moc"
