#include <nlohmann/json.hpp>

#include "core/base/text.h"
#include "core/geo/fence.h"
#include "core/geo/region_ops.h"
#include "core/io/geodata/outline_file.h"
#include "core/io/json_reader.h"
#include "core/io/plans/plan_files.h"
#include "core/io/project/scenario_file.h"
#include "core/workflow/project_plan.h"
#include "tests/support.h"

namespace {

Ring raggedRing(Point centre, double radius_m, int vertices, Random& random) {
    const double phase = random.uniform(0, 2 * kPi);
    Ring ring;
    for (int i = 0; i < vertices; ++i) {
        const double angle = 2 * kPi * i / vertices;
        const double share = 1 + 0.25 * std::sin(5 * angle + phase) + random.uniform(-0.02, 0.02);
        ring.push_back(centre + share * radius_m * direction(angle));
    }
    return ring;
}

Region raggedLake(Random& random) {
    return Region(
        {{raggedRing({}, 400, 600, random),
          {raggedRing({-120, 0}, 40, 80, random), raggedRing({100, 90}, 30, 60, random)}}});
}

Path routeThrough(const Path& places, const Router& router) {
    Path route{router.snap(places.front(), 0)};
    for (const Point place : places) {
        const Path leg = router.path(route.back(), router.snap(place, 0)).value();
        route.insert(route.end(), leg.begin() + 1, leg.end());
    }
    return route;
}

/// By brute force. Negative if the route leaves the fence.
double leastGap(const Path& route, const Region& fence) {
    double least_m = kInfinity;
    for (std::size_t i = 1; i < route.size(); ++i) {
        if (!fence.contains(route[i]) || !fence.isClear(route[i - 1], route[i])) return -1;
        for (const Segment& edge : fence.edges())
            least_m = std::min({least_m, edge.distanceTo(route[i]),
                                Segment{route[i - 1], route[i]}.distanceTo(edge.from)});
    }
    return least_m;
}

}  // namespace

class AutopilotFilesTest : public QObject {
    Q_OBJECT

    PlanRequest request(int robots = 1) const {
        const Region pond(
            {{Box{{0, 0}, {100, 100}}.corners(), {Box{{40, 40}, {50, 50}}.corners()}}});
        return {.area = pond,
                .router = Router(pond, 4),
                .clearance_m = 4,
                .depot = {5, 5},
                .prior = Prior{{&squaredExponential(), 1, 30}, 0.01, 0},
                .max_var = 0.3,
                .method = "hex",
                .robots = robots,
                .speed_mps = 1.5,
                .sample_time_s = 6.2};
    }
    PlanFiles filesFor(const PlanRequest& asked, const std::string& name,
                       const AutopilotLimits& limits = {}) const {
        return planFiles(makePlan(asked), asked, frame_, folder_.path(name), limits);
    }

    Folder folder_;
    const Frame frame_{Crs::wgs84(), {5, 60}};

private slots:
    void everyPartHasTheSpeedTheFenceAndWholeSecondHolds() {
        const PlanFiles made = filesFor(request(), "a.plan", {.waypoints = 10});
        VERIFY_AT_MOST(2, made.files.size());
        double held_s = 0;
        for (const PlanFiles::File& file : made.files) {
            const Json plan = Json::parse(file.text);
            const Json& items = plan["mission"]["items"];
            VERIFY_AT_MOST(items.size() + 1, 10);
            for (const int i : {0, 1, 3})
                QVERIFY(items[i]["command"] == 178 && items[i]["params"][1] == 1.5);
            QVERIFY(items[2]["command"] == 16 && items[2]["params"][0] == 0);
            for (const Json& item : items) {
                if (item["command"] != 16) continue;
                VERIFY_NEAR(item["params"][4].get<double>(), 60, 0.001);
                held_s += item["params"][0].get<double>();
            }
            const Json& polygons = plan["geoFence"]["polygons"];
            QVERIFY(polygons.size() == 2 && polygons[0]["inclusion"] == true &&
                    polygons[1]["inclusion"] == false);
        }
        QCOMPARE(held_s, 7 * real(makePlan(request()).placement.sites.size()));
    }

    void aPlansFenceReadsBackAsItsArea() {
        filesFor(request(), "b.plan").write();
        Findings none;
        const Region read =
            placeOutline(readOutline(InputFile(folder_.path("b.plan"))), frame_, none);
        VERIFY_NEAR(read.area(), 9900, 0.01);
    }

    void waypointsGetAFenceFileBesideThem() {
        const PlanFiles made = filesFor(request(), "a.waypoints");
        const std::vector<std::string_view> rows = split(made.files.at(0).text, '\n');
        QCOMPARE(rows[0], "QGC WPL 110");
        QCOMPARE(split(rows[1], '\t').size(), 12U);
        QVERIFY(rows[2].starts_with("1\t0\t3\t178\t1\t1.5\t"));
        QCOMPARE(made.files.at(1).path.filename(), "a-fence.txt");
        const std::vector<std::string_view> fence = split(made.files[1].text, '\n');
        // Mission Planner drops row 0, so it is home here too, and all eight vertices follow.
        QCOMPARE(fence[1], rows[1]);
        QVERIFY(fence[2].starts_with("1\t0\t0\t5001\t4\t") &&
                fence[9].starts_with("8\t0\t0\t5002\t4\t"));
    }

    void plainMetresHaveNoPlaceOnEarth() {
        VERIFY_REFUSED(checkPlanOutput(folder_.path("a.gpx"), Frame()), "<crs>");
    }

    void filesOfRobotsThatAreGoneAreNamed() {
        filesFor(request(3), "team.plan").write();
        folder_.write("team-notes.plan", "");
        const Warnings warnings = filesFor(request(2), "team.plan").warnings;
        QVERIFY(warnings.at(0).ends_with(": team-robot3.plan."));
    }

    void aPlanAllowsForAnApproximateDatum() {
        // Without its grid file, the shift from Great Britain's datum is good to 2 m.
        const Project project =
            loadProject(parseScenario(R"({"format": 2, "crs": "EPSG:27700", "area":
            {"boundary": [[400000, 300000], [400100, 300000], [400100, 300100], [400000, 300100]]}})"));
        if (project.frame().datumCaution().empty()) QSKIP("This PROJ has the exact shift.");
        SampleTables tables;
        PlanChoices choices;
        choices.method = "lawnmower";
        choices.parameters = {{"spacing_m", 20.0}};
        choices.clearance_m = 4;
        const ProjectPlan made = planProject(project, choices, tables, {});
        VERIFY_MENTIONS(textOf(made.plan.findings), "up to 2 m. So the clearance is 6 m");
        const Region& area = project.world->setup.area;
        for (const Waypoint& vertex : made.plan.tours.at(0).route)
            VERIFY_AT_MOST(5.99, distance(vertex.position, area.nearestEdgePoint(vertex.position)));
    }

    void anApproximateDatumShiftIsSaid() {
        const PlanRequest asked = request();
        const auto warningsIn = [&](const char* crs, Point origin) {
            return joined(planFiles(makePlan(asked), asked, Frame(Crs::parse(crs), origin),
                                    folder_.path("datum.gpx"))
                              .warnings);
        };
        QCOMPARE(warningsIn("EPSG:4258", {13, 52}), "");
        VERIFY_MENTIONS(warningsIn("EPSG:4230", {12, 43}), "may be off by up to");
        // A datum that is known by its ellipsoid alone.
        VERIFY_MENTIONS(warningsIn("+proj=longlat +ellps=bessel", {13, 52}), "100 m or more");
    }

    void aFenceGivesUpWaterAndNeverTheRoute() {
        for (std::uint64_t seed = 1; seed <= 5; ++seed) {
            Random random(seed);
            const Region lake = raggedLake(random);
            const Path route = routeThrough(shrunk(lake, 40).spreadPoints(25), Router(lake, 4));
            const Fence fence = fenceAround(lake, route, 4, 70);
            const Mended inside = mend({fence.outline});
            QCOMPARE(inside.fault, "");
            VERIFY_AT_MOST(inside.region.edges().size(), 70);
            VERIFY_AT_MOST(3, leastGap(route, inside.region));
            VERIFY_AT_MOST(difference(inside.region, lake).area(), 1e-6);
            VERIFY_AT_MOST(0.85 * lake.area(), inside.region.area());
        }
    }

    void aFenceThatMustTakeInLandSaysHowMuch() {
        Random random(1);
        const Region lake = raggedLake(random);
        const Path route = routeThrough(lake.shorePoints(25), Router(lake, 4));
        const Fence fence = fenceAround(lake, route, 4, 20);
        const Mended inside = mend({fence.outline});
        QCOMPARE(inside.fault, "");
        VERIFY_AT_MOST(inside.region.edges().size(), 20);
        VERIFY_AT_MOST(3, leastGap(route, inside.region));
        const std::vector<Point> points = inside.region.spreadPoints(20'000);
        const auto dry = std::ranges::count_if(points, [&](Point p) { return !lake.contains(p); });
        VERIFY_NEAR(fence.land_m2 / inside.region.area(), real(dry) / real(points.size()), 0.01);
        VERIFY_AT_MOST(fence.land_m2, 0.25 * lake.area());
    }
};

QTEST_GUILESS_MAIN(AutopilotFilesTest)
#include "autopilot_files_test.moc"
